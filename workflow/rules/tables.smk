# A rule for each table of the catalogue. On a cluster, all but the long ones run locally.

from numit.catalogue.captions import shows_simulation
from numit.catalogue.tables import TABLES

for table in TABLES:

    rule:
        name:
            table.rule
        input:
            **{key: locate_need(need, *table.requires) for key, need in table.needs.items()},
            checked=locate_need("sample_counts") if table.waits_for_check else [],
            stale=watch_records(table.rule),
        output:
            **mark_reported_tables(table),
        log:
            f"{Path(table.folder).parent}/logs/{table.rule}.log",
        priority: choose_priority(table.priority, table.is_long)
        group:
            "theory" if table.is_long else None
        localrule: not table.is_long
        conda:
            ENVIRONMENT
        resources:
            **(size_job(table.resources, get_plan) if table.resources else {}),
        params:
            **{key: read_plan(parameter) for key, parameter in table.params.items()},
            files=read_plan(table.user_files),
            simulated=read_plan(shows_simulation, target=table.targets[0]),
            builder=table.builder,
            code=fingerprint_script("table", *table.functions),
        script:
            "../../scripts/table.py"
