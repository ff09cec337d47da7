"""Sizes with their intervals: of a change from x to y, and of a dependence."""
