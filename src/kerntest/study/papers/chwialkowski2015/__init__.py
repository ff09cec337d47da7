"""What belongs to Chwialkowski et al. (2015) alone.

Its experiments are in config/papers/chwialkowski2015.yaml.
"""
