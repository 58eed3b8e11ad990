# A rule for the numbers behind each theory figure. On a cluster they share a submission.

from numit.catalogue.theory import THEORY_NUMBERS

for numbers in THEORY_NUMBERS:

    rule:
        name:
            numbers.rule
        input:
            stale=watch_records(numbers.rule),
        output:
            **numbers.outputs,
        log:
            f"{THEORY}/logs/{numbers.rule}.log",
        priority: numbers.priority
        group:
            "theory"
        conda:
            ENVIRONMENT
        resources:
            **size_job(needs.estimate_sweeping, lambda _: SETTINGS["theory"]),
        params:
            theory=read_plan(numbers.params["theory"]),
            function=numbers.build,
            readers={},
            code=fingerprint_script("table", numbers.build),
        script:
            "../../scripts/table.py"
