# One method against its rivals, whose trials ship in data/rivals.h5. See docs/bench.md.
TRIALS = "bench/{question}/{role}/{label}/{digest}/{part}"


rule trials:
    """Run a method on a set of problems. Its crash, refusal or hang ends only that problem.

    The part `time` also runs the reference methods, and holds every core.
    """
    input:
        datasets=cached(lambda w: list(trials_of(w).datasets.values())),
        programs=cached(lambda w: programs_of(w.label)),
    output:
        trials=f"{RESULTS}/{TRIALS}.h5",
    log:
        f"{LOGS}/{TRIALS}.log",
    conda:
        ENVIRONMENT
    threads: lambda w: workflow.cores if w.part == TIME else 1
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        job=lambda w: trials_of(w).cache.params(),
        nested=lambda w: nested_call(w.label, w.question),
    script:
        "../scripts/trials.py"


rule bench:
    """Judge a method's level, compare its power and time, and set all that out for a paper."""
    input:
        trials=lambda w: checked(lambda: benchmark_of(w).trials),
        times=lambda w: checked(lambda: benchmark_of(w).times),
        known_since=known_since,
    output:
        multiext("figures/bench/{target}", ".html", ".pdf", ".png", ".tex", ".csv", ".json"),
    log:
        "logs/figures/bench/{target}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=5,
    params:
        job=lambda w: checked(benchmark_of(w).job),
    script:
        "../scripts/bench.py"


# It rewrites a file under version control. Snakemake would first delete an output.
rule save_rivals:
    """Run every rival on every problem, and make that the record."""
    input:
        trials=lambda w: checked(plan.bench.files_to_record),
    log:
        "logs/save_rivals.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=lambda w: plan.bench.record_job(),
    script:
        "../scripts/save_rivals.py"
