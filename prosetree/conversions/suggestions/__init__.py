"""Documents that hold suggestions: reading the marks, and what an export makes of them. Start with `marks`.

marks      how a suggestion is spelled, and whether a node holds any
resolving  the document that accepting or rejecting gives
listing    the suggestions of a document, one by one
showing    suggestions as `ins` and `del`
views      the choice between those, for an export

`commands/suggestions` makes suggestions out of a rewrite.
"""
