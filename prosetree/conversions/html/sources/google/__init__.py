"""Google Docs, copied or downloaded, and Google Sheets."""
