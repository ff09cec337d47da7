"""Regressions that take from columns what other columns explain."""
