"""Tests of normal statistics after a choice among them: polyhedra, cones and truncated tails."""
