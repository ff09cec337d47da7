"""Checked options and samples, their columns, and the notices on how they were read."""
