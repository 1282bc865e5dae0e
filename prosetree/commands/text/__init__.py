"""The commands that work at the caret or on selected text. Start with `entering`.

entering        typing, line breaks and Enter
deletion        deleting a selection
backspace       Backspace and Delete
blocknote_keys  where those keys differ under BlockNote's schema
graphemes       how far a character or a word reaches
marks           formats and links
search          find and replace
clipboard       cut, copy and paste, and inserting at a position
pasting         placing pasted blocks among containers
nested_pasting  placing them under a schema without containers
"""
