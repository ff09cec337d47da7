"""The default tests against their rivals, on faults in real tables and on published problems."""
