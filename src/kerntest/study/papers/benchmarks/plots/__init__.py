"""Plots that only the benchmarks use."""
