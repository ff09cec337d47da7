"""From the config to typed jobs. Nothing here draws a sample or runs a test."""
