"""The families of the default two-sample test. Their `evidence` takes `Permutations`."""
