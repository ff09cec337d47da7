rule table:
    """Gather the numbers that a figure plots.

    `tests` is <experiment>/tests/<method>/<shard>.h5 for all that the figure's panels name. Only
    some figures have the other inputs: a paper's own numbers, and models or observations to show.

    Code: src/kerntest/study/stages/table.py
    """
    input:
        tests=lambda w: figure(w).tests,
        published=lambda w: figure(w).published,
        models=lambda w: figure(w).illustrations["models"],
        data=lambda w: figure(w).illustrations["data"],
        dataset=lambda w: figure(w).illustrations["dataset"],
        pools=lambda w: figure(w).illustrations["pools"],
    output:
        table="figures/{figure}.csv",
    log:
        "logs/figures/{figure}.table.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=5,
        slots=1,
    params:
        job=as_json(lambda w: figure(w).table_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study table {params.job:q} {output:q}'
        " --tests {input.tests:q} --published {input.published:q} --models {input.models:q}"
        " --data {input.data:q} --dataset {input.dataset:q} --pools {input.pools:q} 2> {log:q}"
