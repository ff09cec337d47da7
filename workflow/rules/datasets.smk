# Without `download`, no rule can fetch a file, and so not even --forceall removes one.
if RUN.downloads:

    rule download:
        """Fetch an original file, unless it is there with its known checksum."""
        output:
            original=update("results/downloads/{download}"),
        log:
            "logs/downloads/{download}.log",
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=500,
            runtime=240,
        params:
            job=lambda w: {"file": w.download},
        script:
            "../scripts/download.py"

    rule network:
        """Fetch a pretrained network into Hugging Face's cache."""
        output:
            folder=temp("results/networks/{network}.txt"),
        log:
            "logs/networks/{network}.log",
        localrule: True
        conda:
            ENVIRONMENT
        resources:
            mem_mb=1000,
            runtime=30,
        params:
            job=lambda w: {"network": w.network},
        script:
            "../scripts/network.py"


rule dataset:
    """Parse a real data set once, for all scales and seeds. Verify its files if downloaded."""
    input:
        originals=cached(lambda w: datasets.originals(w.dataset, RUN)[1]),
    output:
        dataset="results/datasets/{digest}/{dataset}.h5",
    log:
        "logs/datasets/{digest}/{dataset}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        job=lambda w: datasets.dataset_cache(w.dataset, RUN).params(),
    script:
        "../scripts/dataset.py"


rule own_files:
    """Read the user's own tables."""
    input:
        files=cached(lambda w: experiment(w).experiment.own_files),
    output:
        rows=f"{RESULTS}/{{experiment}}/files/{{digest}}/rows.h5",
    log:
        f"{LOGS}/{{experiment}}/files/{{digest}}/rows.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        job=lambda w: experiment(w).own_files.params(),
    script:
        "../scripts/own_files.py"


rule fitting:
    """Train a model on a data set."""
    input:
        dataset=cached(lambda w: plan.models[w.paper][w.model].dataset_file),
    output:
        model=f"{RESULTS}/{{paper}}/models/{{digest}}/{{model}}.h5",
    log:
        f"{LOGS}/{{paper}}/models/{{digest}}/{{model}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        job=lambda w: plan.models[w.paper][w.model].cache.params(),
    script:
        "../scripts/fitting.py"


rule pool:
    """Cache the features or scores that trials draw their rows from."""
    input:
        dataset=cached(lambda w: plan.pools[w.paper][w.pool].dataset_file),
        model=cached(lambda w: plan.pools[w.paper][w.pool].model_files),
        network=cached(
            lambda w: [
                f"results/networks/{name}.txt"
                for name in plan.pools[w.paper][w.pool].unfetched_networks
            ]
        ),
    output:
        pool=f"{RESULTS}/{{paper}}/pools/{{digest}}/{{pool}}.h5",
    log:
        f"{LOGS}/{{paper}}/pools/{{digest}}/{{pool}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=4000,
        runtime=60,
    params:
        job=lambda w: plan.pools[w.paper][w.pool].cache.params(),
    script:
        "../scripts/pool.py"


rule derive_mnist:
    """Remake data/mnist_7x7.h5 from the original digits, leaving the shipped copy alone."""
    input:
        dataset=lambda w: checked(datasets.dataset_file, "mnist", RUN),
    output:
        digits="results/derived/mnist_7x7.h5",
    log:
        "logs/derived/mnist_7x7.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=lambda w: RUN.code("derive_mnist"),
    script:
        "../scripts/derive_mnist.py"


rule derive_music:
    """Remake a track in data/ from the original recording, leaving the shipped copy alone."""
    input:
        original=lambda w: datasets.data_dir(RUN) / "music" / f"{w.track}.ogg",
    output:
        track="results/derived/{track}_8khz.ogg",
    log:
        "logs/derived/{track}_8khz.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=lambda w: RUN.code("derive_music"),
    script:
        "../scripts/derive_music.py"
