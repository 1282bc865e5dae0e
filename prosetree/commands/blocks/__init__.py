"""The commands for whole blocks, which are named by their ids or by the selection. Start with `placing`.

placing   insert, replace, remove and move
updating  change a block's type, props, content or children
nesting   nest and unnest, indent and outdent
lists     change which list blocks are in
"""

from prosetree.commands.blocks.placing import insert_blocks as insert_blocks
from prosetree.commands.blocks.placing import move_blocks as move_blocks
from prosetree.commands.blocks.placing import remove_blocks as remove_blocks
from prosetree.commands.blocks.placing import replace_blocks as replace_blocks
