"""The sentences that say how two samples differ, in terms of the user's own columns."""
