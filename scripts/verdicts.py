from numit.claims.published import published_claims
from numit.claims.study import PRINTED, study_claims
from numit.claims.theory import theory_claims
from numit.claims.verdicts import verdicts
from numit.engine.job import job, named_inputs
from numit.files.tsv import read_table, write_tsv

with job(snakemake):
    tables = {name: read_table(path) for name, path in named_inputs(snakemake).items()}
    claims = [*theory_claims(), *study_claims(), *published_claims()]
    write_tsv(snakemake.output[0], verdicts(claims, tables | {"printed": PRINTED}))
