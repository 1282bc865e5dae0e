cimport cython

from prosetree.conversions.html.dom.nodes cimport Element


@cython.locals(element=Element)
cpdef list picked(root, tags, tuple attributes)
@cython.locals(parent=Element, elements=list, around=Py_ssize_t)
cpdef set ancestors(root, tags, tuple attributes)
@cython.locals(parent=Element)
cpdef rewrite(root, change, tags, tuple attributes)
cdef _rewrite_children(Element parent, change, tags, tuple attributes)
@cython.locals(children=list)
cdef _push_children(Element parent, list stack)
cdef bint _is_picked(Element element, tags, tuple attributes) except -1
