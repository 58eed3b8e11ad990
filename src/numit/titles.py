"""The title of a contrast, in words for a page or with a minus sign for a figure."""

from collections.abc import Mapping
from dataclasses import dataclass

from numit.labels import get_label


@dataclass(frozen=True)
class Titles:
    """A study's `baseline`, which is empty without pairs, and the `labels` to show for names."""

    baseline: str | None
    labels: Mapping[str, str]

    def name_parts(self, group: str, condition: str, in_words: bool = True) -> tuple[str, str]:
        """Return the names of the group and of the change. A redundant group name is empty."""
        against = "against" if in_words else "\N{MINUS SIGN}"
        condition_name = get_label(condition, self.labels)
        baseline_name = get_label(self.baseline or "", self.labels)
        group_name = "" if group in ("all", condition) else get_label(group, self.labels)
        return group_name, f"{condition_name} {against} {baseline_name}"

    def name_contrast(
        self, group: str, condition: str, reference_group: str = "", in_words: bool = True
    ) -> str:
        """Return the title of a condition against the baseline, or of one group against another."""
        group_name, change = self.name_parts(group, condition, in_words)
        if not reference_group:
            return f"{group_name}, {change}" if group_name else change
        groups = (
            f"{get_label(group, self.labels)} against {get_label(reference_group, self.labels)}"
        )
        if not self.baseline:
            return groups
        if in_words:
            return f"The effect of {get_label(condition, self.labels)}, {groups}"
        return f"{groups}, {change}"
