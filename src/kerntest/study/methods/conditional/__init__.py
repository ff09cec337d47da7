"""Conditional independence methods that only the study uses."""
