"""Charts and tables, for lessons and reports alike."""
