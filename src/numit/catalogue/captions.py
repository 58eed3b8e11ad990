"""What is shown with a result: its banner, its caption, and a figure's style."""

from typing import Any

from numit.catalogue.entries import Figure
from numit.catalogue.figures import FIGURES
from numit.catalogue.plan import Plan
from numit.labels import SIMULATED
from numit.locations import ROOT

# These targets show nothing of the study's recordings.
_WITHOUT_RECORDINGS = ("theory", "published", "verdicts")
_PARTLY_SIMULATED = (
    "Simulated signals and simulated changes, but for the baselines of the own scenarios."
)


def shows_simulation(plan: Plan, target: str) -> bool:
    """Tell whether this target's results come from the simulated cohort."""
    return plan.is_simulated and target not in _WITHOUT_RECORDINGS


def write_banner(plan: Plan, target: str) -> str:
    """Return what has to be said wherever one of the target's results is shown."""
    if target in _WITHOUT_RECORDINGS:
        return ""
    if target == "calibration":
        return f"{SIMULATED}." if plan.is_simulated else _PARTLY_SIMULATED
    return plan.banner


def find_caption(name: str) -> str:
    """Return the file in workflow/report/ with a result's caption. Further measures share one."""
    file = f"{name}.rst"
    return file if (ROOT / "workflow/report" / file).exists() else "measure_differences.rst"


def read_captions(*targets: str) -> dict[str, str]:
    """Read the caption of each figure of these targets, by the figure's name."""
    names = (name for name, figure in FIGURES.items() if figure.target in targets)
    folder = ROOT / "workflow/report"
    return {name: (folder / find_caption(name)).read_text("utf-8") for name in names}


def describe_canvas(plan: Plan, figure: Figure) -> dict[str, Any]:
    """Return a figure's own style over the common one, with the names that it shows."""
    styles = plan.settings["figures"]
    canvas = styles["style"] | styles.get(figure.short_name, {})
    if figure.target not in (*_WITHOUT_RECORDINGS, "calibration"):
        canvas["labels"] = plan.design.settings["figures"]["labels"]
        canvas["baseline"] = plan.design.baseline or ""
    return canvas | {"banner": write_banner(plan, figure.target)}
