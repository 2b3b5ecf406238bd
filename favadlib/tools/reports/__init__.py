"""Results out: wording, labels, the workbook and the printable page."""
