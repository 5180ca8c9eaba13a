# virialflow run --profile profiles/slurm
executor: slurm
jobs: 50  # in the queue at once
cores: 1000  # over all jobs
local-cores: 1  # for the gathering, which runs where Snakemake does
latency-wait: 30  # seconds for a result to appear on the shared file system
keep-going: true
# slurm-status-command: squeue  # on a cluster without an accounting database

default-resources:
  mem_mb: 1000
  runtime: 10  # minutes
  # slurm_account: my-account
  # slurm_partition: short

# The results do not depend on the number of threads. Only non-linear molecules gain much from them.
set-threads:
  build: 8  # the quantum chemistry does gain, in nearly all its stages
  fit: 2
  prune: 2
  effect: 2
  predict: 2
  pair: 2
  mixture: 2
  thesis_values: 2
  catalogue_gas: 2

# Memory in MB and time in minutes, several times what the bundled gases need.
set-resources:
  build: {mem_mb: 8000, runtime: 240}  # a job that runs out of time keeps its finished stages
  kernel: {mem_mb: 1000, runtime: 5}
  further_kernels: {mem_mb: 1000, runtime: 10}
  fit: {mem_mb: 2000, runtime: 15}
  prune: {mem_mb: 2000, runtime: 15}
  effect: {mem_mb: 2000, runtime: 15}
  figures: {mem_mb: 1000, runtime: 5}
  pair: {mem_mb: 2000, runtime: 15}
  mixture: {mem_mb: 2000, runtime: 15}
  predict: {mem_mb: 2000, runtime: 30}
  catalogue_gas: {mem_mb: 2000, runtime: 30}

# The stages of one gas take seconds each, so they go to the queue as one job in place of five.
groups:
  fit: gas
  prune: gas
  effect: gas
  figures: gas
  predict: gas
  paper: analyses
  own_analysis: analyses
  own_partition: analyses
group-components:
  analyses: 3
