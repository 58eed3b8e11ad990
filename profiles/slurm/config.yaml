# numit run --slurm --default-resources slurm_account=… slurm_partition=…
executor: slurm
jobs: 50
cores: 8 # The most CPUs that one submission asks for.
local-cores: 2 # For the summaries and figures, which take seconds.
scheduler: greedy
rerun-incomplete: true
rerun-triggers: [mtime]
max-checksum-file-size: 0
retries: 2
keep-incomplete: true # Or one job's failure deletes its group's outputs. Each file is written whole.
show-failed-logs: true
latency-wait: 30
slurm-init-seconds-before-status-checks: 5

# A job takes about a second, so many share each submission. The rules name their groups.
group-components:
  - loading=32
  - subjects=16
  - nulls=8
  - quantiles=96
  - cohorts=8
  - theory=8
