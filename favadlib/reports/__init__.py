"""Business cases for a user's own systems or zone, as an Excel workbook or a printable page."""
