"""Setting a whole new content. Start with `content`.

content    `rewritten` works out the new document, and `set_content` adds the small steps that lead to it
ids        without a base: the new blocks take the ids of the old ones
three_way  with a base: the merge
conflicts  what the merge reports
"""

from prosetree.commands.rewrite.conflicts import Conflict as Conflict
from prosetree.commands.rewrite.content import set_content as set_content
