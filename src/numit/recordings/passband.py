"""Which edges of a recording's band are filters, and which are only the ends of its spectrum."""

from typing import NamedTuple


class Cutoffs(NamedTuple):
    """A recording's cut-offs in Hz, with None where no filter is known."""

    highpass: float | None = None
    lowpass: float | None = None


def find_cutoffs(passband: tuple[float, float] | None, rate: float) -> Cutoffs:
    """Return the edges that lie above 0 Hz and below half the rate, rounded for comparing."""
    if passband is None:
        return Cutoffs()
    low, high = passband
    # Headers round half the rate, or store it in single precision.
    is_low_passed = high < 0.999 * rate / 2
    highpass = float(f"{low:.2g}") if low > 0 else None
    lowpass = float(f"{high:.3g}") if is_low_passed else None
    return Cutoffs(highpass, lowpass)


def describe_cutoffs(cutoffs: Cutoffs) -> str:
    """Say what filters a recording has, without naming an edge that nobody stated."""
    if cutoffs.highpass and cutoffs.lowpass:
        return f"has {cutoffs.highpass:g} to {cutoffs.lowpass:g} Hz"
    if cutoffs.highpass:
        return f"has a high-pass of {cutoffs.highpass:g} Hz"
    if cutoffs.lowpass:
        return f"has a low-pass of {cutoffs.lowpass:g} Hz"
    return "states none within the analysed band"
