"""Rows of cells as the files that people save."""

import csv
import io

import xlsxwriter


def workbook(sheets, finish=None):
    """`finish` is given the XlsxWriter book before it closes."""
    book = xlsxwriter.Workbook(buffer := io.BytesIO(), {"default_date_format": "yyyy-mm-dd hh:mm:ss"})
    for name, rows in sheets.items():
        sheet = book.add_worksheet(name)
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    if finish:
        finish(book)
    book.close()
    return buffer.getvalue()


def text(rows, separator=",", encoding="utf-8"):
    """With semicolons come decimal commas."""
    if separator == ";":
        rows = [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]
    csv.writer(buffer := io.StringIO(), delimiter=separator).writerows(rows)
    return buffer.getvalue().encode(encoding)


WAYS = {
    "plain": text,
    "semicolons": lambda rows: text(rows, ";"),
    "tabs in UTF-16": lambda rows: text(rows, "\t", "utf-16"),
    "Windows-1252": lambda rows: text(rows, encoding="cp1252"),
    "capitals": lambda rows: text([[header.upper() for header in rows[0]], *rows[1:]], encoding="utf-8-sig"),
    "a title": lambda rows: text([["Export of the north area"], [], *rows]),
    "a workbook with a title": lambda rows: workbook({"Export": [["North area"], *rows]}),
}
