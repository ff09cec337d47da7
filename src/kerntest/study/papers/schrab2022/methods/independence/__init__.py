"""Independence tests that only Schrab et al. (2022) use."""
