cimport cython

from prosetree.schema.layout cimport NodeLayout

@cython.locals(node=NodeLayout, child=NodeLayout, level=list, below=list)
cpdef check_shape(doc)

@cython.locals(parents=list, parent=NodeLayout, node=NodeLayout, mark_sizes=dict, open_marks=tuple)
cdef tuple _weigh(doc)
