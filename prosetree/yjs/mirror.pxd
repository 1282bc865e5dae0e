cimport cython

from prosetree.schema.fragment.fragment cimport Fragment

cdef Py_ssize_t _FEW

@cython.final
cdef class Text:
    cdef readonly list nodes, formats

@cython.final
cdef class Element:
    cdef public list children
    cdef public Fragment content
    cdef public object node, undeclared, unknown, untouched
    cdef public bint is_plain

cpdef child_handles(transaction, parent, Py_ssize_t count, Py_ssize_t wanted)
