cimport cython

from prosetree.conversions.html.dom.nodes cimport Element


@cython.locals(element=Element, pending=list)
cpdef list picked(root, tags, tuple attributes)
@cython.locals(parent=Element, elements=list, around=Py_ssize_t)
cpdef set ancestors(root, tags, tuple attributes)
@cython.locals(parent=Element, pending=list, is_for_change=bint)
cpdef rewrite(root, change, tags, tuple attributes)
cdef bint _is_picked(Element element, tags, tuple attributes) except -1
