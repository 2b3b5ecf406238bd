"""From cells to numbers in metric units, and to times."""
