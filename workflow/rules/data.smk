rule data:
    """Fix the draws of a shard: a range of trials, at every grid point of an experiment.

    For most problems, those of Figure 2 among them, it stores only each trial's number and seed.
    Later stages draw the samples again from that seed, with `draw` in
    src/kerntest/study/problems/<problem>.py. An experiment's `problem` in config/papers/ names
    that file. For a problem that defines `prepare`, as `rbm` does, it also stores the costly
    arrays that this returns: there, the last states of the Gibbs chains.

    Code: src/kerntest/study/stages/data.py
    """
    output:
        data=f"{RESULTS}/{{experiment}}/data/{{shard}}.h5",
    log:
        f"{LOGS}/{{experiment}}/data/{{shard}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
        slots=1,
    params:
        job=as_json(lambda w: experiment(w).data_job(w.shard)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study data {params.job:q} {output:q} 2> {log:q}'


rule arrays:
    """Write out a shard's draws, for a method that is a rule. They are large, so they come last.

    Code: src/kerntest/study/stages/arrays.py
    """
    input:
        data=lambda w: experiment(w).data(w.shard),
        dataset=lambda w: experiment(w).dataset,
        pools=lambda w: experiment(w).pools,
    output:
        arrays=temp(SHARD_ARRAYS),
    log:
        f"{LOGS}/{{experiment}}/arrays/{{shard}}.log",
    priority: -1
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=20,
    params:
        job=as_json(lambda w: experiment(w).arrays_job(w.shard)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study arrays {params.job:q} {output:q}'
        " --data {input.data:q} --dataset {input.dataset:q} --pools {input.pools:q} 2> {log:q}"
