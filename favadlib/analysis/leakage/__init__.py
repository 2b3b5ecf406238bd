"""How much a zone leaks: night flow, the step test and the rate of rise."""
