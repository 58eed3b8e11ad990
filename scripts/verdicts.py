from numit.engine.job import job, named_inputs
from numit.files.tsv import read_table, write_tsv
from numit.paper.claims.published import published_claims
from numit.paper.claims.study import PRINTED, study_claims
from numit.paper.claims.theory import theory_claims
from numit.paper.claims.verdicts import verdicts

with job(snakemake):
    tables = {name: read_table(path) for name, path in named_inputs(snakemake).items()}
    claims = [*theory_claims(), *study_claims(), *published_claims()]
    write_tsv(snakemake.output[0], verdicts(claims, tables | {"printed": PRINTED}))
