"""Paste rules: each rewrites the habits of one program that people copy from as ordinary HTML.

They run on every page that is read, pasted or imported, after parsing and before decoding, in the order below. To add
one:

1. Write a module with `clean_up(page)`, in the folder that fits. `google.sheets` is a short one to copy. It first makes
   sure, cheaply, that the page is from its program, and then changes `page.root`. `rewriting`, `flat_lists` and
   `link_styling` have the changes that several programs need.
2. Name it in `SOURCE_RULES`.
3. Put a sample or some cases in tests/conversions/html/sources, and a row in the table in docs/html.md.

A program that uses prosetree adds its own with `profile.with_source_rule(name, rule)`.
"""

from prosetree.conversions.html.sources import footnotes, symbol_fonts, tasks
from prosetree.conversions.html.sources.apps import (
    apple,
    blocknote,
    code_editors,
    confluence,
    libreoffice,
    notion,
    quill,
)
from prosetree.conversions.html.sources.google import docs, docs_export, sheets
from prosetree.conversions.html.sources.microsoft import (
    equations,
    excel,
    office,
    text_boxes,
    windows_clipboard,
    word_lists,
    word_online,
)
from prosetree.conversions.html.sources.web import (
    browser_copy,
    code_listings,
    drawn_tables,
    emoji,
    github,
    mail,
    mathjax,
    signs,
    web_page,
)

SOURCE_RULES = {
    "word-text-boxes": text_boxes.clean_up,
    "windows-clipboard": windows_clipboard.clean_up,
    "footnotes": footnotes.clean_up,
    "word-equations": equations.clean_up,
    "mathjax": mathjax.clean_up,
    "symbol-fonts": symbol_fonts.clean_up,
    "word-lists": word_lists.clean_up,
    "office": office.clean_up,
    "excel": excel.clean_up,
    "word-online": word_online.clean_up,
    "google-docs": docs.clean_up,
    "google-docs-export": docs_export.clean_up,
    "google-sheets": sheets.clean_up,
    "libreoffice": libreoffice.clean_up,
    "apple": apple.clean_up,
    "notion": notion.clean_up,
    "quill": quill.clean_up,
    "confluence": confluence.clean_up,
    "blocknote": blocknote.clean_up,
    "tasks": tasks.clean_up,
    "emoji": emoji.clean_up,
    "signs": signs.clean_up,
    "github": github.clean_up,
    "code-editors": code_editors.clean_up,
    "code-listings": code_listings.clean_up,
    "drawn-tables": drawn_tables.clean_up,
    "mail": mail.clean_up,
    "browser-copy": browser_copy.clean_up,
    "web-page": web_page.clean_up,
}
