"""The field sheet of lesson 15, to print and take to a zone."""

import base64

from favadlib.teaching.widgets.page import show

from .printing import TEMPLATES


def field_sheet() -> None:
    """Show the sheet, with a link to a copy that prints on one page."""
    sheet = TEMPLATES.get_template("field_sheet.html")
    content = base64.b64encode(sheet.render(whole_page=True).encode()).decode()
    link = f'<a download="field_sheet.html" href="data:text/html;base64,{content}">Download the field sheet</a>'
    frame = "border:1px solid #8888;padding:4px 14px;max-width:820px"
    body = f'<div style="{frame}">{sheet.render(whole_page=False)}</div>'
    show(f"<p>{link}. Open that file in your browser, and print it.</p>{body}", "A field sheet to print")
