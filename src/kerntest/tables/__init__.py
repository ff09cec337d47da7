"""Turn people's own tables, as files or as frames, into samples that the library can test.

A table is read twice, a batch at a time: once to draw the rows that decide what each column holds,
and once to turn every row into numbers. What the user should know becomes a notice, and what cannot
be decided raises an InputError that says how to settle it.

Frames of nothing but finite numbers take a short cut, `plain`, which applies the same rules with
NumPy alone. So the modules that it uses must not import Polars as they load.
"""
