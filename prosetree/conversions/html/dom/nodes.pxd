cimport cython

# Users' rules make and change nodes, so no field has a type that would refuse what Python takes.

cdef class _Record:
    cdef object __weakref__


cdef class TextNode(_Record):
    cdef public object text, start, end


cdef class Element(_Record):
    cdef public object tag, attrs, children, start, end, has_end_tag


cpdef bint is_blank(node) except -1
