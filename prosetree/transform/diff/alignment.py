"""The algorithms on plain sequences, which are in `prosetree.alignment` so that conversions can use them too."""

from prosetree.alignment import Pairs, align, common_ends, gaps, pair_by_turn, rising

__all__ = ["Pairs", "align", "common_ends", "gaps", "pair_by_turn", "rising"]
