# The numbers behind the theory figures.

theory = settings["theory"]
SWEEP, NULL = ("seed", "samples", "wishart", "gains"), ("seed", "samples", "wishart", "tmis")
GATES = "seed", "samples", "alpha", "flips", "gates"
RANGES = "seed", "samples", "wishart", "correlations", "couplings"
PUBLISHED = "published_sweeps"
EXTREMES = "redundant", "unique", "synergistic"
# For each figure: what computes its table, what draws it, and the keys and systems that it reads.
THEORY_FIGURES = {
    "fig01_noise_sweep": ("sweeps:named_systems", "normalisations", SWEEP, "symmetric"),
    "fig02_null_distributions": ("ensembles:distributions", "distributions", (*NULL, "histograms")),
    "fig03_extreme_systems": ("sweeps:named_systems", "quantiles", SWEEP, *EXTREMES),
    "fig10_asymmetric_system": ("sweeps:named_systems", "normalisations", SWEEP, "asymmetric"),
    "fig11_other_measures": ("sweeps:other_measures", "normalisations", SWEEP, "symmetric"),
    "fig12_dimensions": ("ensembles:by_dimension", "dimensions", (*NULL, "source_sizes")),
    "fig13_larger_systems": ("sweeps:random_systems", "normalisations", (*SWEEP, "random_sizes")),
    "fig14_discrete_systems": ("sweeps:noisy_gates", "quantiles", GATES),
    PUBLISHED: ("sweeps:correlation_and_coupling", "published", RANGES, "symmetric"),
}

for stem, (function, _, keys, *systems) in THEORY_FIGURES.items():
    short = stem.partition("_")[0]

    rule:
        name:
            f"{short}_numbers"
        input:
            stale=staleness(f"{short}_numbers"),
        output:
            f"{THEORY}/tables/{stem}.tsv",
        log:
            f"{THEORY}/logs/{short}_numbers.log",
        group:
            "theory"
        conda:
            ENVIRONMENT
        resources:
            **sized(needs.sweeping, lambda _: theory),
        params:
            function=f"numit.paper.theory.{function}",
            theory=pick(theory, *keys) | {"systems": pick(theory["systems"], *systems)},
            code=code_of("theory_numbers", f"numit.paper.theory.{function}"),
        script:
            "../../scripts/theory_numbers.py"


rule table4:
    input:
        stale=staleness("table4"),
    output:
        tsv=f"{THEORY}/tables/table4_gates.tsv",
        tex=f"{THEORY}/tables/table4_gates.tex",
    log:
        f"{THEORY}/logs/table4.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_of("gate_table"),
    script:
        "../../scripts/gate_table.py"
