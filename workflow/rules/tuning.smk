rule tuning:
    """Choose a method's bandwidth at each grid point, on draws that no test sees.

    Code: src/kerntest/study/stages/tuning.py
    """
    input:
        dataset=lambda w: experiment(w).dataset,
        pools=lambda w: experiment(w).pools,
    output:
        tuning=f"{RESULTS}/{{experiment}}/tuning/{{method}}.h5",
    log:
        f"{LOGS}/{{experiment}}/tuning/{{method}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    params:
        job=as_json(lambda w: experiment(w).tuning_job(w.method)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study tuning {params.job:q} {output:q}'
        " --dataset {input.dataset:q} --pools {input.pools:q} 2> {log:q}"
