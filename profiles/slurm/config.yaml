# numit run --slurm --default-resources slurm_account=… slurm_partition=…
executor: slurm
jobs: 50
cores: 8 # The most CPUs that one submission asks for.
local-cores: 2 # For the summaries and figures, which take seconds.
scheduler: greedy
rerun-incomplete: true
rerun-triggers: [mtime]
retries: 2
show-failed-logs: true
latency-wait: 30
slurm-init-seconds-before-status-checks: 10

# A job takes about a second, so many share each submission. Loading is apart, because a comparison
# of groups counts everyone's samples before it fits anyone.
groups:
  - simulate=loading
  - load_epochs=loading
  - to_regions=loading
  - sample_subsets=subjects
  - fit_var=subjects
  - apply_control=subjects
  - decompose=subjects
  - null_table=nulls
  - fitted_null_table=nulls
  - pair_atoms=quantiles
  - normalise=quantiles
  - compare_controlled=quantiles
  - calibration_cohorts=cohorts
  - calibration_splits=cohorts
  - fig01_numbers=theory
  - fig02_numbers=theory
  - fig03_numbers=theory
  - fig10_numbers=theory
  - fig11_numbers=theory
  - fig12_numbers=theory
  - fig13_numbers=theory
  - fig14_numbers=theory
group-components:
  - loading=32
  - subjects=16
  - nulls=8
  - quantiles=96
  - cohorts=8
  - theory=8
