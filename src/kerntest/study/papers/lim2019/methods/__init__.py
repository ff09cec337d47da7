"""Methods that only Lim et al. (2019) use."""
