# What the report says of the leaderboard beside its verdicts.
departures:
  - The jobs were timed side by side, on one thread each.
  - All twelve problems were seen while auto was developed.
errata: []
