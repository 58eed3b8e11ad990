# Snakemake reads this by itself, because it lies beside the Snakefile.
scheduler: greedy # The default solves a linear program each round, which outlasts our jobs.
rerun-incomplete: true
rerun-triggers: [mtime] # The rest is in the records beside the results: see engine/planner.py.
default-resources: [mem_mb=500, disk_mb=500] # For the rules that declare none.
