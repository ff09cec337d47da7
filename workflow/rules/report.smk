# A paper's run goes into its record. Verdicts and pages are made from a record alone: from this
# run's, or from the recorded run's in data/recorded/.
rule record:
    """Gather a paper's tables, single trials and provenance."""
    input:
        tables=lambda w: [each.table for each in paper(w).built],
        tests=lambda w: paper(w).tests,
        results=lambda w: paper(w).results,
        references=lambda w: paper(w).references,
        originals=cached(lambda w: paper(w).originals),
        known_since=known_since,
    output:
        record=f"{RESULTS}/{{paper}}/record.json.xz",
    log:
        f"{LOGS}/{{paper}}/record.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=lambda w: paper(w).record_job(),
    script:
        "../scripts/record.py"


rule claims:
    """Give a verdict on each of a paper's claims."""
    input:
        record=f"{RESULTS}/{{paper}}/record.json.xz",
        known_since=known_since,
    output:
        claims="figures/{paper}/claims.md",
    log:
        "logs/figures/{paper}/claims.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job=lambda w: paper(w).claims_job(RUN.name),
    script:
        "../scripts/claims.py"


rule section:
    """Make a paper's part of the report, and compare its run with the recorded one."""
    input:
        record=f"{RESULTS}/{{paper}}/record.json.xz",
        recorded=lambda w: paper(w).recorded,
        pdfs=lambda w: [each.pdf for each in paper(w).built],
        known_since=known_since,
    output:
        section=f"{RESULTS}/{{paper}}/section.json",
    log:
        f"{LOGS}/{{paper}}/section.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=10,
    params:
        job=lambda w: paper(w).section_job(RUN.name),
    script:
        "../scripts/section.py"


rule report:
    """One page on all papers."""
    input:
        sections=lambda w: checked(reports.sections, RUN.name),
        known_since=known_since,
    output:
        page="figures/report.html",
    log:
        "logs/figures/report.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=2,
    params:
        job=lambda w: reports.report_job(RUN.name),
    script:
        "../scripts/report.py"


use rule report as paper_report with:
    input:
        sections=[f"{RESULTS}/{{paper}}/section.json"],
        known_since=known_since,
    output:
        page="figures/{paper}/report.html",
    log:
        "logs/figures/{paper}/report.log",


use rule section as recorded_section with:
    input:
        recorded=lambda w: paper(w).recorded,
        known_since=known_since,
    output:
        section="results/recorded/{paper}/section.json",
    log:
        "logs/recorded/{paper}/section.log",
    params:
        job=lambda w: paper(w).section_job(RECORDED),


use rule report as recorded_report with:
    input:
        sections=lambda w: checked(reports.sections, RECORDED),
        known_since=known_since,
    output:
        page="figures/recorded.html",
    log:
        "logs/figures/recorded.log",
    params:
        job=lambda w: reports.report_job(RECORDED),


# These two rewrite files under version control. Snakemake would first delete an output.
rule save_records:
    """Make this run the recorded one, for the papers whose reports were built."""
    input:
        records=lambda w: checked(reports.records_to_save),
    log:
        "logs/save_records.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        job={},
    script:
        "../scripts/save_records.py"


rule docs:
    """Summarise the recorded run."""
    input:
        sections=lambda w: checked(reports.sections, RECORDED),
    log:
        "logs/docs.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=500,
        runtime=2,
    params:
        job={},
    script:
        "../scripts/docs.py"
