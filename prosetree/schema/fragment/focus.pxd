cimport cython

from prosetree.schema.fragment.fragment cimport Fragment
from prosetree.schema.layout cimport NodeLayout

cdef class Focus:
    cdef readonly list path
    cdef readonly Fragment content
    cdef readonly Py_ssize_t from_, to, index
    cdef readonly NodeLayout child

    @cython.locals(child=NodeLayout, index=Py_ssize_t, start=Py_ssize_t)
    cdef _descend(self, Fragment content, Py_ssize_t from_, Py_ssize_t to)

    @cython.locals(content=Fragment, siblings=Fragment, node=NodeLayout)
    cpdef Fragment replaced(self, Fragment inserted)

@cython.locals(child=NodeLayout, start=Py_ssize_t, depth=Py_ssize_t)
cpdef Py_ssize_t depth_at(Fragment content, Py_ssize_t pos) except -1
