"""A logger's record: checking it, finding its faults, cleaning it, and joining several."""
