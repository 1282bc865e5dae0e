cimport cython

from prosetree.schema.fragment.focus cimport Focus, depth_at
from prosetree.schema.fragment.fragment cimport Fragment, check_position, check_range
from prosetree.schema.layout cimport Value

cdef class Slice(Value):
    cdef readonly Fragment _content
    cdef readonly object _open_start, _open_end  # as the caller gave them; `replace` checks them

@cython.locals(depth=Py_ssize_t)
cdef Py_ssize_t _most_open(Fragment content, bint at_end, bint open_isolating) except -1
