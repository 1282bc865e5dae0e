cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.schema.content.validation cimport check_content, check_descendants, check_mark_set
from prosetree.schema.fragment.fragment cimport Fragment, as_fragment, check_range
from prosetree.schema.layout cimport NodeLayout
from prosetree.schema.resolved cimport ResolvedPos
from prosetree.schema.slice cimport Slice
from prosetree.schema.utf16 cimport join_text, utf16_slice

cpdef NodeLayout replace_range(NodeLayout root, from_, to, Slice piece)

@cython.locals(
    node=NodeLayout, child=NodeLayout, entered=NodeLayout, part=Fragment, chunk=Fragment, changed=Fragment, only_text=bint,
    length=Py_ssize_t, depth=Py_ssize_t, rest=Py_ssize_t, growth=Py_ssize_t, slot=Py_ssize_t,
)
cdef NodeLayout _replace_closed(NodeLayout root, Py_ssize_t from_, Py_ssize_t to, Slice piece)

@cython.locals(
    typed=NodeLayout, child=NodeLayout, text=str, added=str, slot=Py_ssize_t, size=Py_ssize_t, new_size=Py_ssize_t
)
cdef Fragment _replace_in_text(Fragment content, Py_ssize_t from_, Py_ssize_t to, Fragment inserted)

@cython.locals(start=ResolvedPos, end=ResolvedPos)
cdef NodeLayout _replace_with_room(NodeLayout root, Py_ssize_t from_, Py_ssize_t to, Slice piece, Py_ssize_t root_depth)

@cython.locals(
    node=NodeLayout, child=NodeLayout, content=Fragment, middle=Fragment, touched=Fragment,
    from_=Py_ssize_t, to=Py_ssize_t, start_depth=Py_ssize_t, end_depth=Py_ssize_t, base=Py_ssize_t, depth=Py_ssize_t,
    level=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, offset=Py_ssize_t,
)
cdef NodeLayout _replace_across(NodeLayout root, ResolvedPos start, ResolvedPos end, Slice piece, Py_ssize_t root_depth)

cdef Fragment _glue(Fragment left, Fragment right, Py_ssize_t levels)

@cython.locals(child=NodeLayout, offset=Py_ssize_t)
cdef _check_seam(Fragment content, Py_ssize_t pos)

@cython.locals(count=Py_ssize_t)
cdef _check_slice(Fragment content, Py_ssize_t open_start, Py_ssize_t open_end, Py_ssize_t depth)
cdef _check_open(NodeLayout node, Py_ssize_t open_start, Py_ssize_t open_end, Py_ssize_t depth)
