"""What belongs to Schrab et al. (2022) alone. Its experiments: config/papers/schrab2022.yaml."""
