"""Tests of whether x and y are independent, given further columns."""
