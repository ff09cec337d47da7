usage:
  mandatory-flags:
    desc: >-
      Install kerntest beside Snakemake, since the workflow plans its jobs with it. Then name a
      figure. Quick scale runs few trials, for a first look.
    flags: figures/fig2.pdf --config scale=quick
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
