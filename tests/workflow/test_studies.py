"""Whole studies, from files to figures."""

import html
import json
import re
import shlex
import shutil
import unicodedata

import numpy as np
import yaml
from browsing import browse
from helpers import ROOT, cell_array, save_npz, signals
from running import SMALL, call, planned, snakemake
from scipy.io import savemat

import numit

QUICK_THEORY = "theory={samples: 50, gains: {steps: 3}, tmis: {steps: 3}, flips: {steps: 4}}"
LOW_RESOLUTION = "figures={style: {dpi: 40}}"


def numbers(folder, pattern):
    return sorted(int(re.search(r"\d+", path.name)[0]) for path in folder.glob(pattern))


def test_the_simulated_study_its_extras_and_its_report(tmp_path):
    config = {
        "simulation": {
            "subjects": {"weaker": 3, "restructured": 3, "both": 0},
            "regions": 30,
            "epochs": 30,
        },
        "measures": ["mmi"],
        "subsets": {"count": 60, "epochs": 25},
        "null_model": {"samples": 500},
        "calibration": {"signals": ["var"], "cohorts": 2, "subjects": 6, "subsets": 10}
        | {"changes": ["no_change", "rescaled_dynamics"]},
        "figures": {"style": {"dpi": 40}},
    }
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    targets = ["study", "phiid", "calibration"]
    snakemake(tmp_path, *targets)
    results = tmp_path / "results/simulated"
    assert not list(results.rglob("*.mat"))
    assert planned(tmp_path, *targets) == {}
    assert (
        planned(tmp_path, "study", "--config", "simulation={weakening: 0.03}")["load_epochs"] == 6
    )

    means = numit.read_table(results / "tables/subject_means.tsv")
    released = "group subject condition measure normalisation atom value n_subsets".split()
    assert list(means)[: len(released)] == released
    assert len(means) == 6 * 2 * (3 * 4 + 1)
    shares = numit.read_table(results / "tables/matched_shares.tsv")
    weaker, restructured = shares.query(
        "normalisation == 'numit' and atom == 'synergy'"
    ).itertuples()
    assert abs(weaker.share_left) < 0.25
    assert abs(restructured.matched) > abs(weaker.matched)
    controls = numit.read_table(results / "tables/controls.tsv").query("control == 'dynamics'")
    np.testing.assert_allclose(controls["share_left"], shares["share_left"])
    assert len(numit.read_table(results / "tables/findings.tsv")) == 2 * 4
    assert numit.read_table(results / "tables/phiid_t_tests.tsv")["atom"].nunique() == 19
    assert len(numit.read_table(results / "calibration/survival.tsv")) == 2 * 2 * 2
    rates = numit.read_table(results / "calibration/calibration.tsv")
    effects = rates.query("scenario == 'rescaled_dynamics' and atom == 'synergy'").set_index(
        "comparison"
    )
    assert abs(effects.mean_effect["matched"]) < 0.1 * effects.mean_effect["numit"]

    call(tmp_path, "numit", "run", "--report", "report.html")  # The theory is not built.
    report = (tmp_path / "report.html").read_text()
    assert "(simulated data)" in report
    assert "fig04_mmi_differences.png" in report


def test_the_theory_needs_no_recordings_and_has_the_expected_values(tmp_path):
    options = (
        "--config",
        "recordings=nowhere.csv",
        "theory={gains: {steps: 9}, tmis: {steps: 5}}",
        LOW_RESOLUTION,
    )
    snakemake(tmp_path, "theory", "verdicts", *options)
    theory = tmp_path / "results/theory"
    assert (
        numbers(theory, "figures/*.pdf")
        == numbers(theory, "figures/*.png")
        == [1, 2, 3, *range(10, 15)]
    )

    def curve(figure, panel, atom):
        table = numit.read_table(next(theory.glob(f"tables/fig{figure:02}*")))
        return table[
            (table.panel == panel) & (table.atom == atom) & (table.normalisation == "numit")
        ].value.values

    # From an independent implementation. The margin is four standard errors of 10,000 nulls.
    for ours, expected in [
        (curve(1, "symmetric", "redundancy"), 0.84),
        (curve(1, "symmetric", "synergy"), 0.80),
        (curve(10, "asymmetric", "redundancy"), 0.89),
        (curve(10, "asymmetric", "synergy"), 0.22),
        (curve(10, "asymmetric", "unique")[[0, -1]], [0.64, 0.28]),
        (curve(11, "CCS", "redundancy")[[0, -1]], [0.62, 0.76]),
        (curve(3, "synergistic", "redundancy"), 0.2),
        (np.sort(curve(14, "redundant", "synergy"))[[0, -1]], [0.3, 0.4]),
    ]:
        np.testing.assert_allclose(ours, expected, atol=0.02)
    verdicts = (
        numit.read_table(tmp_path / "results/study/tables/verdicts.tsv")
        .groupby("target")["verdict"]
        .agg(set)
    )
    assert all(verdicts[f"Fig. {number}"] == {"holds"} for number in (1, 2, 3, 10, 12, 13, 14))
    assert verdicts["Fig. 4"] == {"not tested"}
    assert verdicts["Table III"] == {"not tested", "fails"}
    snakemake(tmp_path, "theory", "verdicts", "--report", "report.html", *options)

    # The front page shows what there is, and needs neither the study nor its recordings.
    assert planned(tmp_path, "results/index.html", *options) == {"index_page": 1}
    snakemake(tmp_path, "results/index.html", *options)
    text = browse(tmp_path / "results/index.html")
    assert len(text[: text.index("How noise alone")].split()) <= 120
    judged = numit.read_table(tmp_path / "results/study/tables/verdicts.tsv")["verdict"]
    assert f"{(judged == 'holds').sum()} claims hold" in text
    assert text.count("This is not built yet") == 6 + 3 + 2
    page = (tmp_path / "results/index.html").read_text()
    commands = [shlex.split(html.unescape(line)) for line in re.findall('command">(.*)<', page)]
    assert len(commands) == 14 + 4 + 2 + 2
    assert re.search(r"plot_fig01 +1\ntotal +1\n", call(tmp_path, *commands[0], "--dry-run"))


def test_the_real_eeg_study_agrees_with_an_independent_implementation(tmp_path, real_data):
    shutil.copy(ROOT / "config/eegmat.yaml", tmp_path / "config.yaml")
    reduced = "subsets={count: 150}", "null_model={samples: 1500}", "measures=[mmi]"
    changes = f"recordings={real_data / 'eegmat'}", "controls=[dynamics]", *reduced
    output = snakemake(tmp_path, "results/eegmat/provenance.json", "--config", *changes)
    assert "10 of 20 recordings have fewer epochs than `subsets.epochs`" in output
    results = tmp_path / "results/eegmat"
    assert not numit.read_table(results / "tables/quality.tsv")["near_chance"].any()
    means = numit.read_table(results / "tables/subject_means.tsv").query("measure == 'mmi'")
    means = means.groupby(["normalisation", "atom", "condition"])["value"].mean()
    for atom, expected in {
        "tmi": (12.52, 12.85),
        "redundancy": (5.96, 6.10),
        "synergy": (6.08, 6.20),
    }.items():
        np.testing.assert_allclose(means["raw", atom], expected, atol=0.1)
    for atom, expected in {"redundancy": (0.32, 0.30), "synergy": (0.77, 0.77)}.items():
        np.testing.assert_allclose(means["numit", atom], expected, atol=0.03)
    sums = dict(
        line.split()[::-1]
        for line in (real_data / "eegmat/SHA256SUMS.txt").read_text().splitlines()
    )
    record = json.loads((results / "provenance.json").read_text())
    assert record["sha256"][str(real_data / "eegmat/Subject03_1.edf")] == sums["Subject03_1.edf"]
    assert (record["settings"]["subsets"]["count"], record["software"]["numpy"]) == (
        150,
        np.__version__,
    )


def test_the_papers_layout_needs_only_its_folder_and_gets_verdicts(tmp_path):
    for seed, (group, subject) in enumerate(
        (g, s) for g in ("LSD", "KET", "PSIL") for s in ("010203_1", "040506_2")
    ):
        (tmp_path / "files" / group).mkdir(parents=True, exist_ok=True)
        for condition, memory in (("PLA", 0.85), (group, 0.7)):
            dat = cell_array(signals(seed, 3, 6, 1200, memory))
            savemat(tmp_path / f"files/{group}/{subject}_{condition}.mat", {"dat": dat})
    shutil.copy(ROOT / "config/psychedelics.yaml", tmp_path / "config.yaml")
    reduced = (
        "subsets={count: 5, regions: 4}",
        "null_model={samples: 50}",
        "measures=[mmi]",
        QUICK_THEORY,
    )
    snakemake(tmp_path, "verdicts", "results/index.html", "--config", "recordings=files", *reduced)
    page = html.unescape((tmp_path / "results/index.html").read_text())
    assert "The untested claims need drugs or measures that this study lacks." in page
    verdicts = numit.read_table(tmp_path / "results/psychedelics/tables/verdicts.tsv").set_index(
        "claim"
    )
    assert (
        verdicts.verdict["In one ketamine subject, TMI is consistently higher under placebo."]
        == "holds"
    )
    assert verdicts.note["Every raw DEP atom falls under every drug."].startswith(
        "the study has no"
    )
    claim = "For KET synergy the correlations are 0.220 under NMI and 0.738 under NuMIT."
    assert verdicts.paper_value[claim] == "0.220 and 0.738"


def test_awkward_names_two_contrasts_and_order_3(tmp_path):
    group, subjects, conditions = (
        r"../Gruppe ü $\x$ 5%",
        ["007", "NA", "=1e3"],
        ["rést_{a}", "1e3", "$a_b"],
    )
    lines = ["group;subject;condition;path"]
    for seed, (subject, condition) in enumerate((s, c) for s in subjects for c in conditions):
        save_npz(tmp_path / f"my data/é (x) $HOME's {seed}.npz", signals(seed, channels=6))
        lines.append(f"{group};{subject};{condition};é (x) $HOME's {seed}.npz")
    (tmp_path / "my data/sheet.csv").write_text("\n".join(lines), encoding="utf-16")
    config = {"study": "../up", "recordings": "my data/sheet.csv", "measures": ["dep", "ccs"]}
    # The config has its accents as two letters each, and the sheet as one.
    baseline, typed = (unicodedata.normalize("NFD", name) for name in (conditions[0], group))
    figures = SMALL["figures"] | {"labels": {baseline: "at rest"}, "example": {"group": typed}}
    config |= {"baseline": baseline, "figures": figures, "var": {"order": 3}}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(SMALL | config))
    assert "1e3 against at rest" in snakemake(tmp_path, "study")
    assert {path.name for path in tmp_path.iterdir()} == {
        ".snakemake",
        "config.yaml",
        "my data",
        "results",
    }
    (results,) = (tmp_path / "results").glob("*up*")
    assert numbers(results, "figures/fig*.png") == [6, 7, 8, 9]
    means = numit.read_table(results / "tables/subject_means.tsv")
    assert [set(means[key]) for key in ("group", "subject", "condition")] == [
        {group},
        set(subjects),
        set(conditions),
    ]
    assert list(numit.read_table(results / "tables/table3_dep_ccs.tsv")["condition"]) == [
        "$a_b",
        "1e3",
    ]
    assert (
        r"\$\textbackslash{}x\$ 5\% & \$a\_b" in (results / "tables/table3_dep_ccs.tex").read_text()
    )
