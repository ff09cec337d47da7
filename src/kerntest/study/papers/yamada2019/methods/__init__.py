"""Methods that only Yamada et al. (2019) use."""
