"""Which column holds which quantity."""
