# What the report says of the leaderboard beside its verdicts.
departures:
  - The rivals' trials come from the record in data/rivals.h5, whose jobs were timed side by side.
  - All problems were seen while auto was developed.
errata: []
