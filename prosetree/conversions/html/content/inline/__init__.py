"""The rules for what stands in a line of text, a module for each kind. `variables` is the shortest."""
