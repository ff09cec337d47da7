cores: all
# The default scheduler solves an integer programme before each job, which outlasts many of ours.
scheduler: greedy
# Digests in paths and params stand for inputs and code. Snakemake's `code` would follow a
# script's date, which a comment or a new clone changes.
rerun-triggers: [mtime, params, software-env]
rerun-incomplete: true
show-failed-logs: true
quiet: [reason]
