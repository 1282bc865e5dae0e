"""From any two documents to the small steps between them."""
