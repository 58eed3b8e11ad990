"""Every table. The quantities, the paper and the theory define theirs in their own modules."""

from numit.catalogue.entries import (
    COHORTS,
    NULL,
    STUDY_FOLDER,
    VARIANTS,
    EachSubject,
    Requirement,
    Table,
    make_constant,
    pick_setting,
)
from numit.catalogue.nulls import describe_null
from numit.catalogue.paper_tables import PAPER_TABLES
from numit.catalogue.parameters import (
    BASELINE,
    BETWEEN_GROUPS,
    CONDITIONS,
    PERMUTED,
    TREND,
    WITHIN_SUBJECTS,
    choose_subject_values,
    describe_checks,
    describe_region_table,
    list_names,
    list_region_table,
)
from numit.catalogue.plan import Plan
from numit.catalogue.quantities import QUANTITIES, list_quantity_tables, size_summary
from numit.catalogue.requirements import (
    COMPARISON,
    GROUPS,
    INTERACTION,
    OUTCOMES,
    PAIRS,
    SOME_VARIANTS,
    TRENDS,
)
from numit.catalogue.theory import GATES, THEORY_NUMBERS
from numit.catalogue.variants import pick_shown_settings, sample_subjects
from numit.engine.needs import estimate_pair_tests, estimate_tabulating

_PAIR_TABLES = [
    "pair_tests",
    "pair_components",
    "network_tests",
    "group_network_tests",
    "workspace",
]
_SUGGESTED_ORDERS = EachSubject(
    ["suggested_orders.tsv"], choose_subjects=lambda plan: sample_subjects(plan.design.subjects)
)


def _list_primary(plan: Plan) -> list[str]:
    """List the one measure that the controls run for."""
    return [plan.settings["primary"]["measure"]]


def _make_findings(prefix: str, requirement: Requirement) -> Table:
    """Make the entry of the findings within subjects or, with a prefix, between groups.

    Each needs the controls of both, as the primary effect is corrected over all comparisons.
    """
    return Table(
        rule=f"{prefix}findings",
        build="numit.tables.findings:tabulate_findings",
        makes={name: prefix + name for name in ("findings", "effects")},
        needs={
            # The controls go first, so that `Study` fits and controls a subject in one reading.
            "controls": lambda plan: "controls" if PAIRS.holds(plan) else None,
            "group_controls": lambda plan: "group_controls" if GROUPS.holds(plan) else None,
            "means": "subject_means",
            "saturation": "saturation",
            "quality": "quality",
        },
        params={
            **PERMUTED,
            "primary": pick_setting("primary"),
            "between_groups": make_constant(bool(prefix)),
        },
        requires=[requirement],
        reported=[f"{prefix}findings", f"{prefix}effects"],
        shown=[f"{prefix}effects"],
    )


TABLES = [
    Table(
        rule="count_samples",
        build="numit.tables.sample_counts:tabulate_sample_counts",
        makes={"table": "sample_counts"},
        needs={"epochs": EachSubject(["epochs.npz"])},
        params={"names": list_names, "checks": describe_checks},
        priority=20,
    ),
    Table(
        rule="locate_regions",
        build="numit.tables.regions:tabulate_regions",
        makes={"table": "regions"},
        needs={"epochs": EachSubject(["epochs.npz"])},
        params={"regions": describe_region_table},
        shown=["regions"],
        priority=20,
        user_files=list_region_table,
    ),
    Table(
        rule="quality",
        build="numit.tables.quality:tabulate_quality",
        makes={"table": "quality", "spectra": "spectra"},
        needs={"tables": EachSubject(["quality.tsv"]), "spectra": EachSubject(["spectra.tsv"])},
        params=CONDITIONS,
        targets=["study", "pairs", "o_information"],
        shown=["quality"],
        priority=20,
    ),
    *(table for quantity in QUANTITIES for table in list_quantity_tables(quantity)),
    Table(
        rule="test_controls",
        build="numit.tables.controls:tabulate_controls",
        makes={"subjects": "controlled_subjects", "controls": "controls"},
        needs={"tables": EachSubject(["{measure}_controlled.tsv"], choose_measures=_list_primary)},
        params={
            **WITHIN_SUBJECTS,
            **CONDITIONS,
            "primary": pick_setting("primary", "atom"),
            "matching": pick_setting("matching", "margin", "bootstrap"),
            "seed": pick_setting("seed"),
        },
        requires=[PAIRS],
        reported=["controls"],
    ),
    Table(
        rule="group_controls",
        build="numit.tables.controls:tabulate_group_controls",
        makes={"table": "group_controls"},
        needs={"tables": EachSubject(["{measure}_levelled.tsv"], choose_measures=_list_primary)},
        params={
            **BETWEEN_GROUPS,
            "primary": pick_setting("primary", "atom"),
            "matching": pick_setting("matching", "margin"),
        },
        requires=[GROUPS],
        reported=["group_controls"],
    ),
    _make_findings("", PAIRS),
    _make_findings("group_", GROUPS),
    Table(
        rule="interaction",
        build="numit.tables.interaction:tabulate_interaction",
        makes={"tests": "interaction", "means": "interaction_subject_means"},
        needs={
            "means": "subject_means",
            "independent": EachSubject(["independent.tsv"]),
        },
        params={
            "contrasts": lambda plan: plan.design.contrasts,
            **BASELINE,
            "primary": pick_setting("primary", "atom"),
        },
        requires=[COMPARISON, INTERACTION],
        reported=["interaction"],
        shown=["interaction"],
        is_in_answer=False,
        resources=size_summary,
    ),
    Table(
        rule="independent_curve",
        build="numit.tables.independent_curve:tabulate_independent_curve",
        makes={"table": "independent_curve"},
        needs={"quality": "quality", "null": NULL},
        params={"measure": lambda plan: plan.settings["primary"]["measure"]},
        # It evaluates the null beyond the usual TMIs.
        resources=lambda plan: estimate_tabulating(describe_null(plan.settings)),
        is_long=True,
    ),
    Table(
        rule="suggested_orders",
        build="numit.stages.suggest_order:join_orders",
        makes={"table": "suggested_orders"},
        needs={"tables": _SUGGESTED_ORDERS},
        requires=[COMPARISON, SOME_VARIANTS],
        targets=["sensitivity"],
        shown=["suggested_orders"],
        is_in_answer=False,
        priority=6,
    ),
    Table(
        rule="gather_variants",
        build="numit.sensitivity.table:tabulate_sensitivity",
        makes={"table": "sensitivity"},
        needs={"means": "subject_means", "saturation": "saturation", "variants": VARIANTS},
        params={
            "contrasts": lambda plan: plan.design.contrasts,
            **BASELINE,
            "primary": pick_setting("primary"),
            "settings": pick_shown_settings,
        },
        requires=[COMPARISON, SOME_VARIANTS],
        targets=["sensitivity"],
        shown=["sensitivity"],
    ),
    Table(
        rule="trends",
        build="numit.tables.trends:tabulate_trends",
        makes={"table": "trends"},
        needs={"means": "subject_means"},
        params=TREND,
        requires=[TRENDS],
        reported=["trends"],
        shown=["trends"],
    ),
    Table(
        rule="associations",
        build="numit.tables.associations:tabulate_associations",
        makes={"tests": "associations", "points": "association_points"},
        needs={"values": choose_subject_values()},
        params={"outcomes": lambda plan: plan.design.outcomes},
        requires=[OUTCOMES],
        reported=["associations"],
        shown=["associations"],
    ),
    Table(
        rule="pair_tests",
        build="numit.tables.pairs.tables:tabulate_pairs",
        makes={name: name for name in _PAIR_TABLES},
        needs={"matrices": EachSubject(["pairs.npz"]), "regions": "regions"},
        params={**PERMUTED, **CONDITIONS, "pairs": pick_setting("pairs", "threshold")},
        targets=["pairs"],
        reported=["network_tests"],
        shown=_PAIR_TABLES,
        resources=lambda plan: estimate_pair_tests(plan.design.subjects),
    ),
    Table(
        rule="agreement",
        build="numit.tables.agreement:tabulate_agreement",
        makes={"table": "o_information_agreement", "points": "o_information_points"},
        needs={
            "subsets": EachSubject(["o_information.tsv"]),
            "normalised": EachSubject(["{measure}_normalised.tsv"]),
            "o_values": choose_subject_values("o_information_"),
            "atoms": choose_subject_values(),
        },
        targets=["o_information"],
        resources=size_summary,
    ),
    Table(
        rule="calibration_rates",
        build="numit.calibration.rates:tabulate_calibration",
        makes={"rates": "calibration", "readings": "readings", "survival": "survival"},
        needs={"cohorts": COHORTS},
        targets=["calibration"],
        reported=["calibration", "readings", "survival"],
        folder=f"{STUDY_FOLDER}/calibration",
    ),
    *PAPER_TABLES,
    *THEORY_NUMBERS,
    GATES,
]
MAKERS = {name: table for table in TABLES for name in table.makes.values()}


def locate_table(name: str) -> str:
    """Return a table's path, with {study} for the study's folder."""
    return f"{MAKERS[name].folder}/{name}.tsv"
