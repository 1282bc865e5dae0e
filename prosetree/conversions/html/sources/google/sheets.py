"""Cells copied from Google Sheets: a table inside an element of Google's own."""

from prosetree.conversions.html.dom.page import Page
from prosetree.conversions.html.sources.link_styling import remove_link_styling
from prosetree.conversions.html.sources.rewriting import mark_tables_as_data


def clean_up(page: Page) -> None:
    """Remove the wrapper, and have the cells read as a table."""
    if page.mentions("<google-sheets-html-origin"):
        page.rewrite(lambda element: element.children if element.tag == "google-sheets-html-origin" else None)
        mark_tables_as_data(page.root)
        remove_link_styling(page)
