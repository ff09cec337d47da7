# ./run snakemake --profile profiles/slurm TARGET; docs/clusters.md has the rest.
executor: slurm
jobs: 100
latency-wait: 60
# A cluster's queue takes far longer than these jobs, so each submission holds several.
groups:
  data: draws
  statistics: statistics
  tests: tests
  checked_pvalues: checks
  table: figures
  figure: figures
group-components:
  draws: 10
  statistics: 2
  tests: 4
  checks: 50
  figures: 4
# A group's jobs take one slot each, and so run one after another on one core. Otherwise a
# submission would ask for as many cores, and as much memory, as the login node could fill.
resources:
  slots: 1
set-resource-scopes:
  slots: local
# Locally a timed job holds all cores. Here the scheduler gives each job its own.
set-threads:
  tests: 1
