"""Summaries that only the leaderboard uses."""
