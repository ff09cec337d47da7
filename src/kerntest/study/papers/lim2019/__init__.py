"""What belongs to Lim et al. (2019) alone. Its experiments: config/papers/lim2019.yaml."""
