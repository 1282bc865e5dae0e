"""What operators and applications do with stored documents besides editing them. `Authority` has a method for each.

`history` tells who changed a document when, `erasing` deletes for good, `moving` takes documents to a changed schema,
and `change_hook` makes the calls of `on_change`.
"""
