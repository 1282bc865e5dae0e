cimport cython

from prosetree.schema.layout cimport NodeLayout

@cython.locals(group=NodeLayout, container=NodeLayout, content=NodeLayout)
cpdef check_block_limits(doc, limits)

@cython.locals(row=NodeLayout, cell=NodeLayout)
cpdef check_table(NodeLayout table)

cpdef span_of(NodeLayout cell, name)
