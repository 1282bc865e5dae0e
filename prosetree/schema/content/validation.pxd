cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.schema.content.match cimport ContentMatch
from prosetree.schema.fragment.fragment cimport Fragment
from prosetree.schema.layout cimport NodeLayout, TypeLayout

cpdef check_tree(NodeLayout node, Py_ssize_t depth=*)

@cython.locals(chunk=Fragment, node=NodeLayout, levels=int, below=int, index=Py_ssize_t)
cpdef int check_descendants(Fragment fragment, Py_ssize_t depth, Py_ssize_t first_index=*) except -1

cpdef check_mark_set(tuple marks)
cpdef check_content(TypeLayout kind, Fragment content)

@cython.locals(state=ContentMatch, following=ContentMatch, final=ContentMatch, node=NodeLayout)
cpdef bint is_valid_content(TypeLayout kind, Fragment content) except -1
