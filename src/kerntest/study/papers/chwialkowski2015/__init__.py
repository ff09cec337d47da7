"""What belongs to Chwialkowski et al. (2015) alone."""
