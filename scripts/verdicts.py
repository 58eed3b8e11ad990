from numit.files.tsv import read_table, write_tsv
from numit.launch.job import logged
from numit.theory.study_claims import PRINTED, study_claims
from numit.theory.theory_claims import theory_claims
from numit.theory.verdicts import verdicts

with logged(snakemake.log[0]):
    tables = {name: read_table(path) for name, path in snakemake.input.items()}
    claims = [*theory_claims(), *study_claims()]
    write_tsv(snakemake.output[0], verdicts(claims, tables | {"printed": PRINTED}))
