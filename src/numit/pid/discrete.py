"""Atoms of discrete systems: MMI in batches here, and the other measures from dit."""

from typing import Any, cast

import numpy as np

from numit.arrays import Array, finite_array, which
from numit.errors import InputError, require_choice
from numit.pid.atoms import Atoms
from numit.pid.measure import Measure, with_redundancy
from numit.pid.mmi import MMI

# dit's name for each measure that it computes for us.
_DIT_MEASURES = {"dep": "PID_dep", "ccs": "PID_CCS", "broja": "PID_BROJA", "ig": "PID_IG"}
# dit optimises numerically, so atoms that it puts this close together are tied.
_DIT_RESOLUTION = 1e-6
_QUIET_SECONDS = 1


def discrete_measure(name: str) -> Measure:
    """Only `combine` is used: the terms come from `discrete_terms`."""
    require_choice("measure", name, [MMI.name, *_DIT_MEASURES])
    if name == MMI.name:
        return MMI
    return Measure(
        name,
        MMI.terms,
        combine=with_redundancy,
        resolution=lambda _: _DIT_RESOLUTION,
    )


def _information(joint: Array) -> Array:
    """Mutual information between the last two axes."""
    independent = joint.sum(axis=-1, keepdims=True) * joint.sum(axis=-2, keepdims=True)
    ratio = np.divide(joint, independent, out=np.ones_like(joint), where=joint * independent > 0)
    return np.maximum((joint * np.log(ratio)).sum(axis=(-2, -1)), 0)


def _dit_redundancy(joints: Array, measure: str) -> Array:
    import dit
    import dit.pid
    from tqdm import tqdm

    decompose = getattr(dit.pid, _DIT_MEASURES[measure])
    bits = [
        decompose(dit.Distribution.from_ndarray(joint), [[0], [1]], [2]).get_red(((0,), (1,)))
        for joint in tqdm(
            joints, desc=f"Discrete {measure.upper()}", unit="system", delay=_QUIET_SECONDS
        )
    ]
    return np.log(2) * np.array(bits, dtype=float)


def discrete_terms(joints: Array, measure: str) -> tuple[Array, Array]:
    """The TMI and the terms of p[system, x, y, t]."""
    terms = [_information(joints.sum(axis=2)), _information(joints.sum(axis=1))]
    if measure in _DIT_MEASURES:
        terms.append(_dit_redundancy(joints, measure))
    return _information(joints.reshape(len(joints), -1, joints.shape[-1])), np.stack(terms)


def _from_dit(distribution: Any) -> Array:
    if distribution.outcome_length() != 3:
        raise InputError(
            f"The distribution has {distribution.outcome_length()} variables. "
            "Use its `coalesce` method to make three: X, Y and T."
        )
    linear = distribution.copy(base="linear")
    alphabets = [list(alphabet) for alphabet in linear.alphabet]
    joint = np.zeros([len(alphabet) for alphabet in alphabets])
    for outcome, probability in linear.zipped():
        joint[tuple(map(list.index, alphabets, outcome))] = probability
    return joint


def discrete_pid(distribution: Any, measure: str = "mmi") -> Atoms:
    """Split the information that discrete X and Y carry about T, in nats.

    Parameters
    ----------
    distribution
        A `dit.Distribution` of three variables, or probabilities p[..., x, y, t].
    measure
        "mmi", or "dep", "ccs", "broja" or "ig", which dit computes one system at a time.
    """
    chosen = discrete_measure(measure)
    if hasattr(distribution, "outcome_length"):
        distribution = _from_dit(distribution)
    joint = finite_array("distribution", distribution)
    if joint.ndim < 3:
        raise InputError(f"`distribution` must have the axes (x, y, t), not shape {joint.shape}.")
    total = joint.sum(axis=(-3, -2, -1))
    if (bad := (np.abs(total - 1) > 1e-6) | (joint < 0).any(axis=(-3, -2, -1))).any():
        raise InputError(
            f"`distribution` is not a probability distribution{which(bad)}: its values must be "
            "0 or more and add up to 1. Divide counts by their total."
        )
    flat = (joint / total[..., None, None, None]).reshape(-1, *joint.shape[-3:])
    tmi, terms = discrete_terms(flat, measure)
    return cast(
        Atoms, chosen.atoms(tmi.reshape(total.shape), terms.reshape(-1, *total.shape), None)
    )
