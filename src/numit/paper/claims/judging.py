"""verdicts.tsv: every claim of the paper, judged on the tables that there are."""

import pandas as pd

from numit.paper.claims.published import list_published_claims
from numit.paper.claims.study import PRINTED, list_study_claims
from numit.paper.claims.theory import list_theory_claims
from numit.paper.claims.verdicts import judge_claims


def tabulate_verdicts(**tables: pd.DataFrame) -> pd.DataFrame:
    """Judge each claim on its table. One whose table is not given is not tested."""
    claims = [*list_theory_claims(), *list_study_claims(), *list_published_claims()]
    return judge_claims(claims, tables | {"printed": PRINTED})
