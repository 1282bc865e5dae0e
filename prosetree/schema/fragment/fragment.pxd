cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.schema.fragment.btree cimport Chunk, build_tree, make_chunk
from prosetree.schema.layout cimport NodeLayout
from prosetree.schema.utf16 cimport join_text, utf16_slice

cdef Py_ssize_t _FEW_POSITIONS

cpdef check_position(pos, size, what=*)
cpdef check_range(from_, to, size)

cdef class Fragment(Chunk):
    @cython.locals(chunk=Fragment, node=NodeLayout, start=Py_ssize_t, end=Py_ssize_t)
    cpdef _visit(self, Py_ssize_t from_, Py_ssize_t to, f, base, parent, Py_ssize_t index)

    cpdef Fragment _append(self, Fragment other)

    @cython.locals(
        first=NodeLayout, first_index=Py_ssize_t, first_start=Py_ssize_t,
        last=NodeLayout, last_index=Py_ssize_t, last_start=Py_ssize_t,
    )
    cpdef Fragment _cut(self, Py_ssize_t from_, Py_ssize_t to)

    cpdef _string(self)
    cpdef _hash(self)

    @cython.locals(chunk=Fragment, part=Fragment, known=int, deepest=int)
    cpdef int _nesting(self) except -1
    cpdef int _known_nesting(self) except -1

cdef Fragment _EMPTY

@cython.locals(node=NodeLayout)
cpdef Fragment as_fragment(content)

@cython.locals(node=NodeLayout, last=NodeLayout)
cpdef Fragment fragment_of(content)
