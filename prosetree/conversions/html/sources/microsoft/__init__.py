"""Word, Outlook, Excel, and the Windows clipboard. `office` has what they share; `word_lists` is the largest rule."""
