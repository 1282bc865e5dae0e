cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.compiled.scans cimport has_html_special
from prosetree.schema.layout cimport NodeLayout

cdef dict _STYLE_PAIRS

@cython.locals(parts=tuple, content=NodeLayout)
cdef _sibling(NodeLayout container, NodeLayout group, list anchors)

cdef _group(NodeLayout group, list anchors)

@cython.locals(parts=tuple, content=NodeLayout, own=str)
cdef _item(NodeLayout container, list anchors)

@cython.locals(content=NodeLayout)
cdef _own_element(NodeLayout container, tuple parts, list anchors)

cdef _anchors_of(NodeLayout container)

@cython.locals(nodes=tuple, node=NodeLayout, texts=list)
cdef _inline(NodeLayout parent)

@cython.locals(node=NodeLayout, index=Py_ssize_t, written=list, before=str, opening=str, start=str)
cdef _in_tags(tuple nodes, list texts)

cdef tuple _pair(mark)
