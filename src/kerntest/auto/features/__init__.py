"""Functions of rows that are learned without labels, and that several families share."""
