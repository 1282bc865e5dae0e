cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.compiled.shortcuts cimport allocate
from prosetree.schema.content.validation cimport check_tree
from prosetree.schema.fragment.focus cimport Focus, depth_at
from prosetree.schema.fragment.fragment cimport Fragment, check_position, check_range
from prosetree.schema.layout cimport ChunkLayout, NodeLayout, TypeLayout
from prosetree.schema.replace cimport replace_range
from prosetree.schema.resolved cimport ResolvedPos
from prosetree.schema.slice cimport Slice
from prosetree.schema.utf16 cimport measure, utf16_slice

cdef class Node(NodeLayout):
    @cython.locals(node=Node)
    cpdef NodeLayout _with_content(self, ChunkLayout content)

    cpdef NodeLayout _with_text(self, str text, Py_ssize_t size)

    @cython.locals(content=Fragment)
    cpdef NodeLayout _clip(self, Py_ssize_t from_, Py_ssize_t to)

cdef Fragment _NO_CONTENT

@cython.locals(node=Node)
cpdef Node make_node(TypeLayout kind, attrs, ChunkLayout content, tuple marks, Py_ssize_t size, str text)

cpdef Node text_node(TypeLayout text_type, text, tuple marks)

@cython.locals(focus=Focus)
cdef Slice _slice(Fragment content, Py_ssize_t from_, Py_ssize_t to, bint include_parents)

cdef dict _write(Node node)
