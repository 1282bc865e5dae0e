"""Clean-up for the programs that people copy from: each rule rewrites one program's habits as ordinary HTML."""

from prosetree.conversions.html.sources import (
    apple,
    browser_copy,
    code_editors,
    github,
    google,
    libreoffice,
    mail,
    notion,
    office,
    quill,
    web_page,
    windows_clipboard,
    word_lists,
    word_online,
)

SOURCE_RULES = {
    "windows-clipboard": windows_clipboard.clean_up,
    "word-lists": word_lists.clean_up,
    "office": office.clean_up,
    "excel": office.clean_up_excel,
    "word-online": word_online.clean_up,
    "google-docs": google.clean_up_docs,
    "google-sheets": google.clean_up_sheets,
    "libreoffice": libreoffice.clean_up,
    "apple": apple.clean_up,
    "notion": notion.clean_up,
    "quill": quill.clean_up,
    "github": github.clean_up,
    "code-editors": code_editors.clean_up,
    "mail": mail.clean_up,
    "browser-copy": browser_copy.clean_up,
    "web-page": web_page.clean_up,
}
