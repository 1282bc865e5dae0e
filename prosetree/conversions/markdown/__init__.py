"""GitHub Flavored Markdown, in both directions."""
