"""A folder per paper, named like its file in config/papers/, and found by scanning.

It may hold ``claims.py`` (see `kerntest.study.report.claims.Paper`), ``notes.yaml`` with the
report's lists of `departures` and `errata`, and any folder of plug-ins, such as ``methods/``.
"""
