"""Spreadsheets and logger exports in. Units are converted to metric here."""
