"""Users' files to typed columns, and results to files. The only place that reads or writes tables."""
