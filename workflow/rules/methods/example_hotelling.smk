# A method as a rule, to copy. No figure shows it until `add_methods` names it:
#   snakemake figures/fig2.pdf --config scale=quick 'add_methods={fig2: [example_hotelling]}'
rule example_hotelling:
    """Hotelling's T² test of equal means. The program can be in any language."""
    input:
        program=ROOT / "workflow/rules/methods/example_hotelling.py",
        arrays=SHARD_ARRAYS,
    output:
        pvalues=pvalues_of("example_hotelling", question="two_sample"),
    log:
        log_of("example_hotelling"),
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        '"$KERNTEST_PYTHON" {input.program:q} {input.arrays:q} > {output:q} 2> {log:q}'
