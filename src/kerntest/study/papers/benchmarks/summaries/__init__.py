"""Summaries that only the benchmarks use."""
