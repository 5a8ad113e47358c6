"""Time series and event logs to counters, in memory that does not grow with their length."""
