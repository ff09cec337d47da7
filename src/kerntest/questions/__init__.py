"""One module per question, whose `answer` does the work for the library and the command line.

Each takes samples that `tables` has read, checks them, runs a method on their shuffled rows, and
returns the result in terms of the user's own columns, with all notices.
"""
