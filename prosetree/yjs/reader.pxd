cimport cython

from prosetree.schema.content.validation cimport is_valid_content
from prosetree.schema.fragment.fragment cimport Fragment, fragment_of
from prosetree.schema.layout cimport TypeLayout
from prosetree.schema.node cimport make_node, text_node
from prosetree.yjs.mirror cimport Element, Text, child_handles

@cython.final
cdef class _Level:
    cdef Element element
    cdef TypeLayout kind
    cdef object attrs, handles
    cdef Py_ssize_t head, tail, index, stop
    cdef list nodes
    cdef bint is_plain

    cdef add(self, child)
    cdef Fragment finish(self)

@cython.final
cdef class Reader:
    cdef object _transaction, _schema, _report
    cdef TypeLayout _text_type
    cdef bint _skip_unknown
    cdef list _levels
    cdef dict _node_types, _known_marks

    @cython.locals(level=_Level)
    cpdef read_content(self, Element root, handle)
    cdef _read_child(self, _Level level)
    @cython.locals(kind=TypeLayout)
    cdef _enter(self, Element element, handle)
    @cython.locals(parent=_Level)
    cdef _leave(self, Element element, node)
    cdef _give_up(self, _Level level)
    cdef _filled(self, TypeLayout kind, attrs, Fragment content)
    cdef Text _read_text(self, handle)
    cdef tuple _marks(self, dict formats)
    cdef tuple _mark_set(self, dict formats)
    cdef _mark(self, name, attrs)
    cdef _report_undeclared(self, owner, dict stored, declared)
    cdef _unknown(self, error, code)
    cdef _warn(self, code, message)
    cdef _at_path(self, error)
    @cython.locals(level=_Level)
    cdef _place(self)
