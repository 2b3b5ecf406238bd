"""The papers' equations applied to a logged zone: night flow, the step test and valve options."""
