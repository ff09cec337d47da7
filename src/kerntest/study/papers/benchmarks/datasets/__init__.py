"""Data sets that only the benchmarks use."""
