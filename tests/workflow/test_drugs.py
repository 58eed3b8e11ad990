"""A simulated drug study with planted doses and ratings, whose groups share some subjects."""

import numpy as np
import pandas as pd
import pytest
import yaml
from browsing import browse
from helpers import save_npz, signals
from running import SMALL, call

import numit

DOSES = {"none": 0, "low": 10, "high": 30}


def test_planted_doses_and_ratings_are_found(tmp_path):
    rng, rows = np.random.default_rng(0), []
    for group, people in (("drug", range(8)), ("other", range(5, 10))):
        for person in people:
            response = 0.4 + person / 8
            for condition, dose in DOSES.items():
                path = f"data/{group}{person}_{condition}.npz"
                data = signals(len(rows), 4, 6, memory=0.75 - response * dose / 100)
                save_npz(tmp_path / path, data)
                rating = round(response * dose + rng.normal(0, 0.3), 1)
                rows.append((group, person, condition, path, rating))
    sheet = pd.DataFrame(rows, columns=["group", "subject", "condition", "path", "<i>Felt</i>"])
    sheet.drop(index=1).to_csv(tmp_path / "sheet.csv", index=False)
    config = SMALL | {"recordings": "sheet.csv", "baseline": "none", "reference_group": "other"}
    config |= {"conditions": list(DOSES), "doses": DOSES, "outcomes": ["<i>Felt</i>"]}
    config |= {"controls": ["dynamics"], "measures": ["mmi", "ccs"]}
    (tmp_path / "config.yaml").write_text(yaml.safe_dump(config))
    output = call(tmp_path, "numit", "run", "study")
    assert "There is no 'low' for '0' of group 'drug'" in output

    def table(name):
        return numit.read_table(tmp_path / f"results/small/tables/{name}.tsv").query(
            "group == 'drug'"
        )

    for name in ("t_tests", "findings", "controls", "group_tests", "associations"):
        assert list(table(name)["condition"].unique()) == ["low", "high"]
    trend = table("trends").query("atom == 'tmi'").iloc[0]
    assert (trend["left_out"], trend["ci_high"] < 0, trend["p_omnibus"] < 0.01) == ("0", True, True)
    high = table("associations").query("atom == 'tmi' and condition == 'high'").iloc[0]
    assert (high["rho"], high["n"]) == (pytest.approx(-1, abs=0.1), 8)
    assert set(table("group_tests")["test"]) == {"mixed model"}
    assert list(table("table1_pooled")["n_people"]) == [8, 8]
    text = browse(tmp_path / "results/small/index.html")
    assert all(words in text for words in ("Doses", "<i>Felt</i>", "Drugs pooled", "mixed model"))
