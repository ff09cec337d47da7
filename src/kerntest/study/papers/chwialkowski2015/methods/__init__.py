"""Methods that only Chwialkowski et al. (2015) use."""
