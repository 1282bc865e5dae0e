cimport cython

from prosetree.schema.fragment.fragment cimport Fragment, check_position
from prosetree.schema.layout cimport NodeLayout, Value

cdef class ResolvedPos(Value):
    cdef readonly Py_ssize_t _pos
    cdef readonly list _nodes, _indices, _offsets
    cdef readonly NodeLayout _child

    @cython.locals(node=NodeLayout, child=NodeLayout, content=Fragment, start=Py_ssize_t, offset=Py_ssize_t)
    cdef _descend(self, NodeLayout doc, Py_ssize_t pos)

    @cython.locals(own=object)
    cdef _level(self, depth, beyond)
