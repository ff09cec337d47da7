"""Goodness of fit by simulation, for a model that can be sampled.

The data and each simulated sample are treated alike: recorded to the same step, cut into cells at
their own order statistics, and fitted anew. That is a parametric bootstrap, and exact if nothing is
fitted. Arrays have a row per sample, with the data first.
"""
