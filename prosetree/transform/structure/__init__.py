"""Edits that move the edges of nodes and leave their content alone, and whether the schema allows them.

All of them come down to one question: would this parent still be valid with other children in this place? A `Gap`
(gaps.py, the file to read first) is such a place. Each other file states the rule for one edit and lists its gaps.
"""
