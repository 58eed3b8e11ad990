"""One progress bar in place of Snakemake's log, and each error once."""

import logging
import os
import re
import sys
from pathlib import Path

from tqdm import tqdm

from numit.engine.job import QUIET

# For the rules that start with each word: the stage to show, and roughly a job's share of the work.
_STAGES = {
    "list|download": ("Downloading", 5),
    "simulate": ("Simulating", 2),
    "load|count|locate": ("Loading recordings", 2),
    "to_regions": ("Finding the regions", 20),
    "sample|fit_": ("Fitting models", 1),
    "null|fitted": ("Tabulating the nulls", 8),
    "decompose": ("Decomposing", 1.5),
    "normalise": ("Normalising", 0.5),
    "apply|compare|survey": ("Applying the controls", 1),
    "pair": ("Comparing all pairs", 2),
    "calibration": ("Calibrating", 50),
    "fig": ("Computing the theory", 3),
    "plot": ("Drawing figures", 4),
    "": ("Summarising", 0.5),
}
_LINES_WHEN_PIPED = 4
# Snakemake's ways of saying that a job has failed, which the job's own message makes needless.
_ECHOES = re.compile(
    r"\bRuleException|Exiting because|At least one job did not|Exception in run_job|Error in group"
)


def _stage(rule: str) -> tuple[str, float]:
    return next(stage for start, stage in _STAGES.items() if re.match(start, rule))


def _job_error(record: logging.LogRecord) -> str | None:
    """What the job wrote to its log. In a group, the jobs that did not fail have nothing."""
    logs = [Path(re.sub(r" \(.*\)$", "", str(log))) for log in getattr(record, "log", ())]
    text = (
        logs[0].read_text(encoding="utf-8", errors="replace") if logs and logs[0].exists() else ""
    )
    if errors := re.findall(r"^Error: .*", text, re.MULTILINE):
        return "\n".join(errors)
    if getattr(record, "indent", False):
        return None
    cause = (
        getattr(record, "rule_msg", None) or "Its log is empty, as after a kill for want of memory."
    )
    return f"Error: a job of {getattr(record, 'rule_name', 'the workflow')} failed. {cause}"


class Terminal:
    def __init__(self) -> None:
        os.environ[QUIET] = "1"
        self._bar: tqdm | None = None
        self._rules: dict[int, str] = {}
        self._done = self._total = 0.0
        self._said: set[str] = set()
        self._lines = 0

    def show(self, record: logging.LogRecord) -> None:
        event = str(getattr(record, "event", ""))
        if event == "run_info":
            self._plan(vars(record)["stats"])
        elif event == "job_info":
            self._begin(vars(record)["jobid"], vars(record)["rule_name"])
        elif event == "job_finished":
            self._advance(self._rules.get(vars(record)["job_id"], ""))
        elif event == "job_error":
            self._say(_job_error(record))
        elif record.levelno >= logging.ERROR and not _ECHOES.search(record.getMessage()):
            # The explanation of a lock follows, with the remedy that fits.
            self._say(
                re.sub(r"(?s).*(Directory cannot be locked).*", r"Error: \1.", record.getMessage())
            )

    def _plan(self, counts: dict[str, int]) -> None:
        self._total = sum(n * _stage(rule)[1] for rule, n in counts.items() if rule != "total")
        if self._bar is None and sys.stderr.isatty():
            layout = "{desc:<22} {percentage:3.0f}% |{bar}| {elapsed}, about {remaining} left"
            self._bar = tqdm(total=self._total, bar_format=layout, smoothing=0, dynamic_ncols=True)

    def _begin(self, job: int, rule: str) -> None:
        self._rules[job] = rule
        if self._bar is not None:
            self._bar.set_description_str(_stage(rule)[0])

    def _advance(self, rule: str) -> None:
        stage, weight = _stage(rule)
        self._done += weight
        # Jobs can be added once a download's list of files is known.
        self._total = max(self._total, self._done)
        if self._bar is not None:
            self._bar.total = self._total
            self._bar.update(self._done - self._bar.n)
        elif self._lines < _LINES_WHEN_PIPED and self._done / self._total >= (self._lines + 1) / 5:
            self._lines = int(5 * self._done / self._total)
            print(f"{self._done / self._total:4.0%} {stage}", file=sys.stderr)

    def _say(self, message: str | None) -> None:
        if message and message not in self._said:
            self._said.add(message)
            tqdm.write(message.strip(), file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.leave = False
            self._bar.close()
