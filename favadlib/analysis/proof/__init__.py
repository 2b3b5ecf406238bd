"""Whether a finished scheme saved water, and whether bursts fell."""
