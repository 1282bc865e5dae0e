"""Setting a whole new content. Start with `content`; `three_way` merges a rewrite against its base."""

from prosetree.commands.rewrite.content import set_content as set_content
