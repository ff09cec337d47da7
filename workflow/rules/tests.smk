# A timed job holds every core, so that it has the machine to itself. These keep it to one thread.
THREAD_LIMITS = (
    "OMP_NUM_THREADS OPENBLAS_NUM_THREADS MKL_NUM_THREADS VECLIB_MAXIMUM_THREADS".split()
)


rule tests:
    """Run one method on a shard of trials, such as src/kerntest/methods/two_sample/me.py.

    A method that can use cached statistics, as all of Figure 2's can, reads
        statistics  <experiment>/statistics/<statistic>/<shard>.h5
    Any other draws the samples again, from
        data        <experiment>/data/<shard>.h5, with the problem's `dataset` and `pools`
        tuning      <experiment>/tuning/<method>.h5, if its bandwidth is tuned

    Code: src/kerntest/study/stages/tests.py
    """
    input:
        statistics=lambda w: experiment(w).tests_inputs(w.method, w.shard)["statistics"],
        data=lambda w: experiment(w).tests_inputs(w.method, w.shard)["data"],
        dataset=lambda w: experiment(w).tests_inputs(w.method, w.shard)["dataset"],
        pools=lambda w: experiment(w).tests_inputs(w.method, w.shard)["pools"],
        tuning=lambda w: experiment(w).tests_inputs(w.method, w.shard)["tuning"],
    output:
        tests=f"{RESULTS}/{{experiment}}/tests/{{method}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/tests/{{method}}/{{shard}}.log",
    conda:
        ENVIRONMENT
    threads: lambda w: workflow.cores if experiment(w).experiment.runs_alone else 1
    resources:
        mem_mb=2000,
        runtime=45,
        slots=1,
    params:
        job=as_json(lambda w: experiment(w).tests_job(w.method, w.shard)),
        one_thread=[f"{name}=1" for name in THREAD_LIMITS],
    shell:
        '{params.one_thread} "$KERNTEST_PYTHON" -P -m kerntest.study tests {params.job:q} {output:q}'
        " --statistics {input.statistics:q} --data {input.data:q} --dataset {input.dataset:q}"
        " --pools {input.pools:q} --tuning {input.tuning:q} 2> {log:q}"


rule checked_pvalues:
    """Check and store the p-values that a method's own rule wrote.

    Code: src/kerntest/study/stages/checked_pvalues.py
    """
    input:
        pvalues=f"{RESULTS}/{{experiment}}/pvalues/{{rule_method}}/{{shard}}.txt",
        data=lambda w: experiment(w).data(w.shard),
    output:
        tests=f"{RESULTS}/{{experiment}}/tests/{{rule_method}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/tests/{{rule_method}}/{{shard}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=2,
        slots=1,
    params:
        job=as_json(lambda w: experiment(w).checked_pvalues_job(w.rule_method, w.shard)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study checked_pvalues {params.job:q} {output:q}'
        " --pvalues {input.pvalues:q} --data {input.data:q} 2> {log:q}"
