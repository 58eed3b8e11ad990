# What is said with a result, on the page and in the report.

from numit.labels import SIMULATED

OF_A_STUDY = ("study", "phiid", "pairs", "o_information")
PAGE_TABLES = "quality saturation t_tests effects group_tests regressions replication".split()
PAGE_TABLES += ["group_effects", "differences", "subject_means", "regions", "region_effects"]
PAGE_TABLES += ["group_region_effects", "network_tests", "group_network_tests", "pair_components"]
PAGE_TABLES += [
    "workspace",
    "trends",
    "associations",
    "table1_pooled",
    "pair_tests",
    "sample_counts",
]


def shows_simulation(wildcards, target):
    return target in (*OF_A_STUDY, "calibration") and is_simulated(wildcards)


def banner(wildcards, target):
    """What has to be said wherever one of the target's results is shown."""
    caveat = settings_of(wildcards)["caveat"] if target in OF_A_STUDY else None
    if target == "calibration" and not is_simulated(wildcards):
        caveat = (
            "Simulated signals and simulated changes, but for the baselines of the own scenarios."
        )
    return " ".join(filter(None, [f"{SIMULATED}." * shows_simulation(wildcards, target), caveat]))


def captions(target):
    """The text of each figure of this target, by its stem."""
    stems = (stem for stem, (own, *_) in FIGURES.items() if own == target)
    return {s: (ROOT / f"workflow/report/{caption_of(s)}.rst").read_text("utf-8") for s in stems}


def caption_of(stem):
    """The further measures' figures share one."""
    return stem if (ROOT / f"workflow/report/{stem}.rst").exists() else "measure_differences"


def on_the_page(wildcards, ending):
    files = map(Path, dict.fromkeys(study_files(wildcards.study)))
    shown = (f for f in files if f.suffix == ending and (ending == ".png" or f.stem in PAGE_TABLES))
    return [f"results/{wildcards.study}/{file.as_posix()}" for file in shown]


def reported(path, target):
    """Mark a file for `--report`, with the caption of the same name."""
    stem = Path(path).stem
    title = re.sub(r"^(fig|table)(\d+)_", r"\1 \2: ", stem).replace("_", " ").capitalize()
    title = re.sub(r"(?i)\b(mmi|dep|ccs|tmi)\b", lambda word: word[0].upper(), title)

    def category(wildcards):
        name = target if wildcards.get("study", OWN) == OWN else wildcards.study
        return name.capitalize() + " (simulated data)" * shows_simulation(wildcards, target)

    return report(
        path, caption=f"../report/{caption_of(stem)}.rst", category=category, labels={"item": title}
    )
