rule download:
    """Fetch an original file, and check it against its known checksum.

    Code: src/kerntest/study/stages/download.py
    """
    output:
        original="results/downloads/{download}",
    log:
        "logs/downloads/{download}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=240,
    params:
        job=as_json(lambda w: DOWNLOADS[w.download]),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study download {params.job:q} {output:q} 2> {log:q}'


rule dataset:
    """Parse a real data set once, for all scales and seeds. Verify its files if downloaded.

    Code: src/kerntest/study/stages/dataset.py
    """
    input:
        originals=lambda w: checked(datasets.originals, w.dataset, RUN)[1],
    output:
        dataset="results/datasets/{dataset}.h5",
    log:
        "logs/datasets/{dataset}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        job=as_json(lambda w: datasets.dataset_job(w.dataset, RUN)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study dataset {params.job:q} {output:q}'
        " --originals {input.originals:q} 2> {log:q}"


rule own_files:
    """Read the user's own tables. Code: src/kerntest/study/stages/own_files.py"""
    input:
        files=lambda w: experiment(w).experiment.own_files,
    output:
        rows=f"{RESULTS}/{{experiment}}/files.h5",
    log:
        f"{LOGS}/{{experiment}}/files.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=4000,
        runtime=30,
    params:
        job=as_json(lambda w: experiment(w).own_files_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study own_files {params.job:q} {output:q}'
        " --files {input.files:q} 2> {log:q}"


rule derive_mnist:
    """Remake data/mnist_7x7.h5 from the original digits, leaving the shipped copy alone.

    Code: src/kerntest/study/stages/derive_mnist.py
    """
    input:
        dataset="results/datasets/mnist.h5",
    output:
        digits="results/derived/mnist_7x7.h5",
    log:
        "logs/derived/mnist_7x7.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=as_json(lambda w: {"code": stage_hash("derive_mnist")}),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study derive_mnist {params.job:q} {output:q}'
        " --dataset {input.dataset:q} 2> {log:q}"


rule derive_music:
    """Remake a track in data/ from the original recording, leaving the shipped copy alone.

    Code: src/kerntest/study/stages/derive_music.py
    """
    input:
        original=lambda w: datasets.data_dir(RUN) / "music" / f"{w.track}.ogg",
    output:
        track="results/derived/{track}_8khz.ogg",
    log:
        "logs/derived/{track}_8khz.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=as_json(lambda w: {"code": stage_hash("derive_music")}),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study derive_music {params.job:q} {output:q}'
        " --original {input.original:q} 2> {log:q}"
