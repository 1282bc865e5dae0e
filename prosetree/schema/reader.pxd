cimport cython

from prosetree.schema.attributes cimport AttributeSet
from prosetree.schema.content.match cimport ContentMatch
from prosetree.schema.content.validation cimport check_mark_set, is_valid_content
from prosetree.schema.fragment.btree cimport make_chunk
from prosetree.schema.fragment.fragment cimport Fragment, fragment_of
from prosetree.schema.layout cimport NodeLayout, TypeLayout
from prosetree.schema.node cimport make_node, text_node

cdef Fragment _NO_CONTENT
cdef object _NO_ATTRS
cdef Py_ssize_t _SHALLOW, _WIDTH, _MANY

cdef class Reader:
    cdef object _schema
    cdef dict _node_types, _mark_types, _lone_marks

    @cython.locals(
        above=list, nodes=list, is_valid=bint, fields=dict, kind=TypeLayout, marks=tuple, declared=AttributeSet,
        content=Fragment, complete=list,
    )
    cdef _read(self, list items, Py_ssize_t depth, bint is_content, list surplus)

    @cython.locals(fields=dict)
    cpdef mark(self, data)

    @cython.locals(marks=list)
    cdef tuple _marks(self, data)

    @cython.locals(known=Py_ssize_t)
    cdef bint _has_surplus(self, dict fields, TypeLayout kind, tuple marks) except -1

    cdef bint _marks_have_surplus(self, data) except -1

@cython.locals(fragment=Fragment)
cpdef Fragment valid_fragment(list nodes, TypeLayout parent)

@cython.locals(
    node=NodeLayout, fragment=Fragment, count=Py_ssize_t, size=Py_ssize_t, below=int, text_marks=tuple,
    state=ContentMatch,
)
cdef Fragment _fragment(list nodes, TypeLayout parent)

@cython.locals(node=NodeLayout, levels=int)
cdef int _mark_as_valid(Fragment chunk) except -1

@cython.locals(index=Py_ssize_t, before=Py_ssize_t)
cdef bint _are_in_order(tuple marks) except -1

@cython.locals(values=dict, declared=dict)
cpdef bint has_undeclared(given, AttributeSet attributes) except -1
