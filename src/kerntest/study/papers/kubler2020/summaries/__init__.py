"""Summaries that only Kübler et al. (2020) use."""
