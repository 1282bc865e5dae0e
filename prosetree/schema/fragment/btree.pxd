cimport cython

from prosetree.compiled.shortcuts cimport allocate, exchanged
from prosetree.schema.layout cimport ChunkLayout, NodeLayout

cdef long long MOST_POSITIONS

cdef class Chunk(ChunkLayout):
    cpdef dict _facts(self)

    @cython.locals(chunk=Chunk, node=NodeLayout, index=Py_ssize_t, rest=Py_ssize_t)
    cpdef tuple _locate(self, Py_ssize_t pos)

    @cython.locals(chunk=Chunk)
    cpdef NodeLayout _child(self, Py_ssize_t index)

    @cython.locals(chunk=Chunk, node=NodeLayout, offset=Py_ssize_t)
    cpdef Py_ssize_t _offset_of(self, Py_ssize_t index) except? -1

    @cython.locals(chunk=Chunk)
    cpdef Chunk _with_item(self, Py_ssize_t slot, item, Py_ssize_t growth)

    @cython.locals(chunk=Chunk, old=NodeLayout, slot=Py_ssize_t)
    cpdef Chunk _with_child(self, Py_ssize_t index, NodeLayout node)

    @cython.locals(edge=Chunk, height=int)
    cpdef Chunk _concat(self, Chunk right)

    @cython.locals(chunk=Chunk, head=Chunk, tail=Chunk, start=Py_ssize_t, end=Py_ssize_t)
    cpdef Chunk _between(self, Py_ssize_t from_, Py_ssize_t to)

    @cython.locals(chunk=Chunk, slot=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t)
    cpdef Chunk _splice(self, Py_ssize_t from_, Py_ssize_t to, Chunk inserted)

@cython.locals(chunk=Chunk)
cpdef Chunk make_chunk(type kind, tuple items, int height, Py_ssize_t size, Py_ssize_t count)

@cython.locals(
    chunk=Chunk, node=NodeLayout, total=Py_ssize_t, parts=Py_ssize_t, part=Py_ssize_t, size=Py_ssize_t, count=Py_ssize_t
)
cpdef Chunk build_tree(type kind, tuple items, int height)
