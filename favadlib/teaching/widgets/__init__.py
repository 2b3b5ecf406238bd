"""The parts of a lesson's page: sums, tables, sliders and exercises."""
