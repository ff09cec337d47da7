"""One method against its rivals: its level, power and time, on the draws that they saw."""
