rule claims:
    """Give a verdict on each of a paper's claims. Code: src/kerntest/study/stages/claims.py"""
    input:
        tables=lambda w: [each.table for each in paper(w).judged.values()],
        references=lambda w: paper(w).references,
    output:
        claims="figures/{paper}/claims.md",
    log:
        "logs/figures/{paper}/claims.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=2,
    params:
        job=as_json(lambda w: paper(w).claims_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study claims {params.job:q} {output:q}'
        " --tables {input.tables:q} --references {input.references:q} 2> {log:q}"


rule section:
    """Gather a paper's pictures, numbers, verdicts and provenance.

    Code: src/kerntest/study/stages/section.py
    """
    input:
        tables=lambda w: [each.table for each in paper(w).built],
        pdfs=lambda w: [each.pdf for each in paper(w).built],
        references=lambda w: paper(w).references,
        style=STYLE,
        originals=lambda w: paper(w).originals,
        results=lambda w: paper(w).results,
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
        job=as_json(lambda w: paper(w).section_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study section {params.job:q} {output:q}'
        " --tables {input.tables:q} --references {input.references:q} --style {input.style:q}"
        " --originals {input.originals:q} --results {input.results:q} 2> {log:q}"


rule report:
    """One page on all papers. Code: src/kerntest/study/stages/report.py"""
    input:
        sections=lambda w: [each.section for each in reports.combined],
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
        job=as_json(lambda w: reports.report_job()),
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


rule docs:
    """Summarise the reports. The page is no output, since Snakemake would delete it first.

    Code: src/kerntest/study/stages/docs.py
    """
    input:
        sections=lambda w: checked(reports.docs_sections),
    log:
        "logs/docs.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=500,
        runtime=2,
    params:
        job=as_json(lambda w: reports.docs_job()),
    shell:
        '"$KERNTEST_PYTHON" -P -m kerntest.study docs {params.job:q} docs/reproduction.md'
        " --sections {input.sections:q} 2> {log:q}"
