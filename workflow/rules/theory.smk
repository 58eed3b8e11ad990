# The numbers behind the theory figures.

theory = settings["theory"]
gaussian = pick(theory, "seed", "samples", "wishart")
swept = gaussian | pick(theory, "gains")
# For each figure: the function that computes its table, and the settings that it reads.
THEORY_NUMBERS = {
    "fig01_noise_sweep": (
        "sweeps:named_systems",
        swept | {"systems": pick(theory["systems"], "symmetric")},
    ),
    "fig02_null_distributions": (
        "ensembles:distributions",
        gaussian | pick(theory, "histograms", "tmis"),
    ),
    "fig03_extreme_systems": (
        "sweeps:named_systems",
        swept | {"systems": pick(theory["systems"], "redundant", "unique", "synergistic")},
    ),
    "fig10_asymmetric_system": (
        "sweeps:named_systems",
        swept | {"systems": pick(theory["systems"], "asymmetric")},
    ),
    "fig11_other_measures": (
        "sweeps:other_measures",
        swept | {"systems": pick(theory["systems"], "symmetric")},
    ),
    "fig12_dimensions": ("ensembles:by_dimension", gaussian | pick(theory, "source_sizes", "tmis")),
    "fig13_larger_systems": ("sweeps:random_systems", swept | pick(theory, "random_sizes")),
    "fig14_discrete_systems": (
        "sweeps:noisy_gates",
        pick(theory, "seed", "samples", "alpha", "flips", "gates"),
    ),
}

for stem, (function, section) in THEORY_NUMBERS.items():

    rule:
        name:
            f"{stem[:5]}_numbers"
        output:
            f"{THEORY}/tables/{stem}.tsv",
        resources:
            **sized(needs.sweeping, lambda _: theory),
        params:
            function=f"numit.theory.{function}",
            theory=section,
        script:
            "../../scripts/theory_numbers.py"


rule table4:
    output:
        tsv=f"{THEORY}/tables/table4_gates.tsv",
        tex=f"{THEORY}/tables/table4_gates.tex",
    localrule: True
    resources:
        **SMALL,
    script:
        "../../scripts/gate_table.py"
