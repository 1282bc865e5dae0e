"""Formulas, in a line or as a block. Start with `elements`, which has the rules; `mathml` turns MathML into TeX.

Two programs need their pages rewritten first: see `sources.web.mathjax` and `sources.microsoft.equations`.
"""
