"""The families of the test given other columns. Their `evidence` takes `Residuals`."""
