"""Bandwidth rules that only Schrab et al. (2022) use."""
