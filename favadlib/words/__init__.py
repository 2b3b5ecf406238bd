"""Numbers, units, labels and sentences for a reader."""
