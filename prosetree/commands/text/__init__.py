"""The commands that work at the caret or on selected text. Start with `entering`.

entering   typing, line breaks and Enter
deletion   deleting a selection; Backspace and Delete
graphemes  how far a character or a word reaches
marks      formats and links
search     find and replace
clipboard  cut, copy and paste
"""
