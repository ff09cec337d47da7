"""The families of the default independence test. Their `evidence` takes `Paired` rows."""
