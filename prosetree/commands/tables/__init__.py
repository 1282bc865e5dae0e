"""The commands for tables. Start with `grid`, which lays out a table's spans for all the others.

grid        a table in a document, with the position of each cell
editing     add and remove rows and columns; merge and split cells
navigation  move the caret from cell to cell
widths      column widths
pasting     paste the cells of one table into another
"""
