"""Spreadsheets and logger exports in, reports out. Units are converted here and nowhere else."""
