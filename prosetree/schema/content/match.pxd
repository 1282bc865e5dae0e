cimport cython

from prosetree.schema.fragment.fragment cimport Fragment
from prosetree.schema.layout cimport NodeLayout, Value

cdef class ContentMatch(Value):
    cdef public bint _valid_end
    cdef public dict _edges
    cdef object _fillings, _wrappings

    @cython.locals(state=ContentMatch, following=ContentMatch, chunk=Fragment, node=NodeLayout)
    cpdef ContentMatch _match(self, Fragment content, Py_ssize_t start, Py_ssize_t end)
