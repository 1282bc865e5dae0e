"""Other programs that people write in: Apple's, LibreOffice, Notion, Quill, and code editors."""
