"""Tests of pairs: row i of `x` and of `y` are one unit."""

from kerntest.study.methods._designs import DesignMethod


class PairedMethod(DesignMethod):
    question = "paired"
