"""The families of the default test of fit. Their `evidence` takes `Scored` rows."""
