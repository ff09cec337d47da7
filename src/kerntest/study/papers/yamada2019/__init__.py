"""What belongs to Yamada et al. (2019) alone. Its experiments: config/papers/yamada2019.yaml."""
