"""The commands for whole blocks, which are named by their ids or by the selection. Start with `placing`.

placing          insert, replace, remove and move
updating         change a block's type, props, content or children
new_container    what a block is to look like after such a change
blocknote_terms  types and props in the words of BlockNote's schema
nesting          nest and unnest, indent and outdent
lists            change which list blocks are in
"""
