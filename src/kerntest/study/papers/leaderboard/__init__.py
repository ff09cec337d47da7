"""What belongs to the leaderboard alone. Its experiments: config/papers/leaderboard.yaml."""
