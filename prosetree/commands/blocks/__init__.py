"""The commands for whole blocks, which are named by their ids or by the selection. Start with `placing`.

placing   insert, replace, remove and move
updating  change a block's type, props, content or children
nesting   nest and unnest, indent and outdent
lists     change which list blocks are in
"""
