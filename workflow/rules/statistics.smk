rule statistics:
    """Compute once what several methods share.

    For Figure 2 that is src/kerntest/study/statistics/linear_mmd.py: each kernel's linear-time
    MMD estimate, and their covariance.

    Code: src/kerntest/study/stages/statistics.py
    """
    input:
        data=f"{RESULTS}/{{experiment}}/data/{{shard}}.h5",
        dataset=lambda w: experiment(w).dataset,
        pools=lambda w: experiment(w).pools,
    output:
        statistics=f"{RESULTS}/{{experiment}}/statistics/{{statistic}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/statistics/{{statistic}}/{{shard}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=15,
        slots=1,
    params:
        job=as_json(lambda w: experiment(w).statistics_job(w.statistic)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study statistics {params.job:q} {output:q}'
        " --data {input.data:q} --dataset {input.dataset:q} --pools {input.pools:q} 2> {log:q}"
