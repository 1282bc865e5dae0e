"""The HTTP routes. `content` creates, exports and rewrites documents."""
