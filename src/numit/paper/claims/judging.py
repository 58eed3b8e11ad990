"""verdicts.tsv: every claim of the paper, judged on the tables that there are."""

import pandas as pd

from numit.paper.claims.published import published_claims
from numit.paper.claims.study import PRINTED, study_claims
from numit.paper.claims.theory import theory_claims
from numit.paper.claims.verdicts import verdicts


def tabulate_verdicts(**tables: pd.DataFrame) -> pd.DataFrame:
    """Judge each claim on its table. One whose table is not given is not tested."""
    claims = [*theory_claims(), *study_claims(), *published_claims()]
    return verdicts(claims, tables | {"printed": PRINTED})
