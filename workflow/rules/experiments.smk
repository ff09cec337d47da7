rule data:
    """Fix the draws of a shard: a range of trials, at every grid point of an experiment.

    It stores each trial's number and seed, and any costly arrays, such as the RBM's chains. Later
    rules draw the samples from that seed, with src/kerntest/study/problems/<problem>.py.
    """
    input:
        dataset=cached(lambda w: experiment(w).dataset),
        pools=cached(lambda w: experiment(w).pools),
    output:
        data=f"{RESULTS}/{{experiment}}/data/{{digest}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/data/{{digest}}/{{shard}}.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
        slots=1,
    params:
        job=lambda w: experiment(w).data.params(trials=trials(w)),
    script:
        "../scripts/data.py"


rule tuning:
    """Choose a method's bandwidth for a shard of groups of trials, on draws that no test sees."""
    input:
        dataset=cached(lambda w: experiment(w).dataset),
        pools=cached(lambda w: experiment(w).pools),
    output:
        tuning=f"{RESULTS}/{{experiment}}/tuning/{{method}}/{{digest}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/tuning/{{method}}/{{digest}}/{{shard}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=3000,
        runtime=30,
    params:
        job=lambda w: experiment(w).tuning(w.method).params(groups=trials(w)),
    script:
        "../scripts/tuning.py"


rule statistics:
    """Compute once what several methods share.

    For Figure 2 that is src/kerntest/study/statistics/linear_mmd.py: each kernel's linear-time
    MMD estimate, and their covariance.
    """
    input:
        data=cached(lambda w: experiment(w).data.file(w.shard)),
        dataset=cached(lambda w: experiment(w).dataset),
        pools=cached(lambda w: experiment(w).pools),
    output:
        statistics=f"{RESULTS}/{{experiment}}/statistics/{{statistic}}/{{digest}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/statistics/{{statistic}}/{{digest}}/{{shard}}.log",
    # The long jobs start first, so that the short tests fill the cores at the end.
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=15,
        slots=1,
    params:
        job=lambda w: experiment(w).statistics(w.statistic).params(),
    script:
        "../scripts/statistics.py"


rule tests:
    """Run one method on a shard of trials: on their cached statistics, or else on their draws.

    Figure 2's OST is src/kerntest/study/papers/kubler2020/methods/two_sample/ost_kubler.py.
    A timed job holds every core, so that it has the machine to itself.
    """
    input:
        statistics=cached(lambda w: experiment(w).tests_inputs(w.method, w.shard)["statistics"]),
        data=cached(lambda w: experiment(w).tests_inputs(w.method, w.shard)["data"]),
        dataset=cached(lambda w: experiment(w).tests_inputs(w.method, w.shard)["dataset"]),
        pools=cached(lambda w: experiment(w).tests_inputs(w.method, w.shard)["pools"]),
        tuning=cached(lambda w: experiment(w).tests_inputs(w.method, w.shard)["tuning"]),
    output:
        tests=f"{RESULTS}/{{experiment}}/tests/{{method}}/{{digest}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/tests/{{method}}/{{digest}}/{{shard}}.log",
    conda:
        ENVIRONMENT
    threads: lambda w: workflow.cores if experiment(w).experiment.runs_alone else 1
    resources:
        mem_mb=2000,
        runtime=45,
        slots=1,
    params:
        job=lambda w: experiment(w).tests(w.method).params(trials=trials(w)),
    script:
        "../scripts/tests.py"


rule arrays:
    """Write out a shard's draws, for a method that is a rule. They are large, so they come last."""
    input:
        data=cached(lambda w: experiment(w).data_file(w.shard)),
        dataset=cached(lambda w: experiment(w).dataset),
        pools=cached(lambda w: experiment(w).pools),
    output:
        arrays=temp(SHARD_ARRAYS),
    log:
        f"{LOGS}/{{experiment}}/arrays/{{digest}}/{{shard}}.log",
    priority: -1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        job=lambda w: experiment(w).arrays_job() | {"trials": trials(w)},
    script:
        "../scripts/arrays.py"


rule checked_pvalues:
    """Check and store the p-values that a method's own rule wrote."""
    input:
        pvalues=f"{RESULTS}/{{experiment}}/pvalues/{{rule_method}}/{{digest}}/{{shard}}.txt",
        data=cached(lambda w: experiment(w).data_file(w.shard)),
    output:
        tests=f"{RESULTS}/{{experiment}}/tests/{{rule_method}}/{{digest}}/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/tests/{{rule_method}}/{{digest}}/{{shard}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=2,
        slots=1,
    params:
        job=lambda w: experiment(w).rule_tests(w.rule_method).params(trials=trials(w)),
    script:
        "../scripts/checked_pvalues.py"
