cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.schema.content.validation cimport is_valid_content
from prosetree.schema.fragment.fragment cimport Fragment, as_fragment
from prosetree.schema.layout cimport NodeLayout
from prosetree.schema.node cimport make_node

@cython.locals(chunk=Fragment, node=NodeLayout, found=set)
cdef tuple _mark_types(Fragment content)
