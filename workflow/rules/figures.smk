rule table:
    """Gather the numbers that a figure plots, from the `tests` of all its panels.

    Only some figures have the other inputs: statistics to check a solver on, a paper's own
    numbers, and models or observations to show.
    """
    input:
        tests=lambda w: figure(w).tests,
        statistics=lambda w: figure(w).statistics,
        published=lambda w: figure(w).published,
        models=lambda w: figure(w).illustrations["models"],
        data=lambda w: figure(w).illustrations["data"],
        dataset=lambda w: figure(w).illustrations["dataset"],
        pools=lambda w: figure(w).illustrations["pools"],
        known_since=known_since,
    output:
        table="figures/{figure}.csv",
    log:
        "logs/figures/{figure}.table.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=2000,
        runtime=5,
        slots=1,
    params:
        job=lambda w: figure(w).table_job(),
    script:
        "../scripts/table.py"


rule figure:
    """Plot a figure's table, and set its numbers in LaTeX."""
    input:
        table="figures/{figure}.csv",
        known_since=known_since,
    output:
        pdf="figures/{figure}.pdf",
        png=report(
            "figures/{figure}.png",
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        tex="figures/{figure}.tex",
    log:
        "logs/figures/{figure}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=5,
        slots=1,
    params:
        job=lambda w: figure(w).figure_job() | {"style": RUN.style},
        caption=lambda w: figure(w).caption,
    script:
        "../scripts/figure.py"
