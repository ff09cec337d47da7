"""What belongs to Kübler et al. (2020) alone. Its experiments: config/papers/kubler2020.yaml."""
