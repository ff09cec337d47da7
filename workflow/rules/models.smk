rule fitting:
    """Train a model on a data set. Code: src/kerntest/study/stages/fitting.py"""
    input:
        dataset=lambda w: plan.models[w.paper][w.model].dataset_file,
    output:
        model=f"{RESULTS}/{{paper}}/models/{{model}}.h5",
    log:
        f"{LOGS}/{{paper}}/models/{{model}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        job=as_json(lambda w: plan.models[w.paper][w.model].job),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study fitting {params.job:q} {output:q}'
        " --dataset {input.dataset:q} 2> {log:q}"


rule pool:
    """Cache the features or scores that trials draw their rows from.

    Code: src/kerntest/study/stages/pool.py
    """
    input:
        dataset=lambda w: plan.pools[w.paper][w.pool].dataset_file,
        model=lambda w: plan.pools[w.paper][w.pool].model_files,
    output:
        pool=f"{RESULTS}/{{paper}}/pools/{{pool}}.h5",
    log:
        f"{LOGS}/{{paper}}/pools/{{pool}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        job=as_json(lambda w: plan.pools[w.paper][w.pool].job),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study pool {params.job:q} {output:q}'
        " --dataset {input.dataset:q} --model {input.model:q} 2> {log:q}"
