"""Plots that only the leaderboard uses."""
