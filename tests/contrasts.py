"""Contrasts for tests that hand a table straight to its builder."""

from numit.stats.contrast import RecordingKey, contrast_groups, contrast_with_baseline


def keys(group, subjects, condition):
    return [RecordingKey(group, subject, condition) for subject in subjects]


def within(group, subjects, condition="b"):
    return [contrast_with_baseline(keys(group, subjects, condition), "a")]


def between(group, subjects, reference, reference_subjects, condition="c"):
    return contrast_groups(
        keys(group, subjects, condition), keys(reference, reference_subjects, condition)
    )
