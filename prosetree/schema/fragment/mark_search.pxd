cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.schema.layout cimport ChunkLayout, NodeLayout

@cython.locals(child=NodeLayout, inner=ChunkLayout)
cpdef bint has_marks_named(ChunkLayout content, tuple names) except -1
