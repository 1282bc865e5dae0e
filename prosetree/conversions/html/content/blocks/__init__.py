"""The rules for blocks, a module for each kind. `headings` is the shortest, and `common` has what they share."""
