cimport cython

from prosetree.compiled.scans cimport json_string
from prosetree.schema.layout cimport ChunkLayout, NodeLayout

cdef class _Spelling:
    cdef object defaults, without_attrs, with_defaults

cdef class _Writer:
    cdef list _parts
    cdef dict _spellings, _names

    @cython.locals(parts=list, above=list, nodes=tuple, index=Py_ssize_t, node=NodeLayout, content=ChunkLayout)
    cpdef write(self, top)

    cdef _marks(self, tuple marks)

    @cython.locals(spelling=_Spelling, parts=list)
    cdef _start(self, kind, attrs, bint has_attrs)

cdef _value(value)
