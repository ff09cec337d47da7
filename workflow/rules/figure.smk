rule figure:
    """Plot a figure's table of numbers. Code: src/kerntest/study/stages/figure.py"""
    input:
        table="figures/{figure}.csv",
        style=STYLE,
    output:
        pdf="figures/{figure}.pdf",
    log:
        "logs/figures/{figure}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
        slots=1,
    params:
        job=as_json(lambda w: figure(w).figure_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study figure {params.job:q} {output:q}'
        " --table {input.table:q} --style {input.style:q} 2> {log:q}"
