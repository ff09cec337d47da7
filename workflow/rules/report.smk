# A paper's run goes into its record. Verdicts and pages are made from a record alone: from this
# run's, or from the recorded run's in data/recorded/.
rule record:
    """Gather a paper's tables, single trials and provenance.

    Code: src/kerntest/study/stages/record.py
    """
    input:
        tables=lambda w: [each.table for each in paper(w).built],
        tests=lambda w: paper(w).tests,
        results=lambda w: paper(w).results,
        references=lambda w: paper(w).references,
        originals=lambda w: paper(w).originals,
    output:
        record=f"{RESULTS}/{{paper}}/record.json.xz",
    log:
        f"{LOGS}/{{paper}}/record.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=as_json(lambda w: paper(w).record_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study record {params.job:q} {output:q}'
        " --tables {input.tables:q} --tests {input.tests:q} --results {input.results:q}"
        " --references {input.references:q} 2> {log:q}"


rule claims:
    """Give a verdict on each of a paper's claims. Code: src/kerntest/study/stages/claims.py"""
    input:
        record=f"{RESULTS}/{{paper}}/record.json.xz",
    output:
        claims="figures/{paper}/claims.md",
    log:
        "logs/figures/{paper}/claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=as_json(lambda w: paper(w).claims_job(RUN.name)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study claims {params.job:q} {output:q}'
        " --record {input.record:q} 2> {log:q}"


rule section:
    """Make a paper's part of the report, and compare its run with the recorded one.

    Code: src/kerntest/study/stages/section.py
    """
    input:
        record=f"{RESULTS}/{{paper}}/record.json.xz",
        recorded=lambda w: paper(w).recorded,
        style=STYLE,
        pdfs=lambda w: [each.pdf for each in paper(w).built],
    output:
        section=f"{RESULTS}/{{paper}}/section.json",
    log:
        f"{LOGS}/{{paper}}/section.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=as_json(lambda w: paper(w).section_job(RUN.name)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study section {params.job:q} {output:q}'
        " --record {input.record:q} --recorded {input.recorded:q} --style {input.style:q}"
        " 2> {log:q}"


rule report:
    """One page on all papers. Code: src/kerntest/study/stages/report.py"""
    input:
        sections=lambda w: checked(reports.sections, RUN.name),
    output:
        page="figures/report.html",
    log:
        "logs/figures/report.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=2,
    params:
        job=as_json(lambda w: reports.report_job(RUN.name)),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study report {params.job:q} {output:q}'
        " --sections {input.sections:q} 2> {log:q}"


use rule report as paper_report with:
    input:
        sections=[f"{RESULTS}/{{paper}}/section.json"],
    output:
        page="figures/{paper}/report.html",
    log:
        "logs/figures/{paper}/report.log",


use rule section as recorded_section with:
    input:
        record=[],
        recorded=lambda w: paper(w).recorded,
        style=STYLE,
    output:
        section="results/recorded/{paper}/section.json",
    log:
        "logs/recorded/{paper}/section.log",
    params:
        job=as_json(lambda w: paper(w).section_job(RECORDED)),


use rule report as recorded_report with:
    input:
        sections=lambda w: checked(reports.sections, RECORDED),
    output:
        page="figures/recorded.html",
    log:
        "logs/figures/recorded.log",
    params:
        job=as_json(lambda w: reports.report_job(RECORDED)),


# These two rewrite files under version control. Snakemake would first delete an output.
rule save_records:
    """Make this run the recorded one, for the papers whose reports were built.

    Code: src/kerntest/study/stages/save_records.py
    """
    input:
        records=lambda w: checked(reports.records_to_save),
    log:
        "logs/save_records.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=as_json(lambda w: plain_job("save_records")),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study save_records {params.job:q} data/recorded'
        " --records {input.records:q} 2> {log:q}"


rule docs:
    """Summarise the recorded run. Code: src/kerntest/study/stages/docs.py"""
    input:
        sections=lambda w: checked(reports.sections, RECORDED),
    log:
        "logs/docs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=2,
    params:
        job=as_json(lambda w: plain_job("docs")),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study docs {params.job:q} docs/reproduction.md'
        " --sections {input.sections:q} 2> {log:q}"
