"""The tutorial's commands, really run, on fewer subsets and nulls. They give the real result."""

import hashlib
import re
import shlex

import pytest
from browsing import browse
from helpers import ROOT
from running import call

import numit

pytestmark = pytest.mark.xdist_group("tutorial")
LESS_EFFORT = """
measures: [mmi]
null_model: {samples: 2000}
matching: {subsets: 50}
figures: {style: {dpi: 50}, labels: {placebo: "<b>saline</b> & $x$"}}
"""


@pytest.fixture(scope="module")
def followed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    for line in re.findall(
        r"```sh\n(.*?)\n```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL
    ):
        output = call(folder, *shlex.split(line))
        if "init" in line:
            (folder / "config.yaml").write_text((folder / "config.yaml").read_text() + LESS_EFFORT)
    return folder, output


def test_the_result_is_that_of_the_scans_saved_one_to_a_file(followed):
    original = (followed[0] / "resources/psilocybin/psilotc.mat").read_bytes()
    assert hashlib.sha256(original).hexdigest().startswith("43cdeb0c3667f086")
    claims = numit.read_table(followed[0] / "results/psilocybin/tables/replication.tsv")
    # After the injection, before it, and their difference.
    for claim, expected, margin in (
        ("The TMI falls", (-0.255, -0.092, -0.163), 0.02),
        ("NuMIT MMI synergy rises", (0.068, 0.045, 0.023), 0.01),
        ("NuMIT MMI redundancy falls", (-0.044, -0.028, -0.017), 0.01),
    ):
        row = claims.set_index("claim").loc[f"{claim} under the drug."]
        found = row["effect"], row["reference_effect"], row["difference"]
        assert found == pytest.approx(expected, abs=margin)
        assert row["verdict"] == "holds"
        assert "not shown to differ from 'before injection'" in row["note"]


def test_the_run_ends_in_a_few_lines_also_when_there_is_nothing_to_do(followed):
    folder, output = followed
    again = call(
        folder, "snakemake", "study", "-s", ROOT / "Snakefile", "-c1", "--configfile", "config.yaml"
    )
    assert len(output.splitlines()) <= 40
    for text in (output, again):
        assert "36 of 36 recordings have so few samples" in text
        assert re.search(r"before injection, psilocybin against .* MMI synergy \+0\.04", text)
        assert text.endswith(f"Open {folder}/results/psilocybin/index.html\n")
    assert any("Finished jobid" in log.read_text() for log in folder.glob(".snakemake/log/*"))


def test_the_page_in_a_browser(followed):
    text = browse(followed[0] / "results/psilocybin/index.html")
    assert text.startswith("A replication on other data")
    findings = numit.read_table(followed[0] / "results/psilocybin/tables/findings.tsv")
    effect = findings.query("atom == 'synergy'")["effect"].iloc[0]
    for words in (
        f"MMI synergy is higher: {effect:+.3f}",
        "<b>saline</b> & $x$",
        "among 2,000 random",
        "and after adding white noise until the total information was equal",
        "The smallest that this study would probably have found is 0.",
        "inconclusive",
    ):
        assert words in text
