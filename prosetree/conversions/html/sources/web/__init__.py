"""What people read and copy from: web pages, a browser's selection, GitHub, and mail."""
