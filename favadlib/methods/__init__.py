"""Equations on numbers, arrays and tables. No files, plots or widgets."""
