"""The stages of the pipeline: one file per rule of workflow/rules/, of the rule's name.

Each defines the type of its job, and ``run(job, output, *, ...)``, whose keyword arguments are the
rule's named inputs.
"""
