"""From a file, in any format, to its observations as batches of a Polars frame."""
