"""Null distributions: from statistics to p-values."""
