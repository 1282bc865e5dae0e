cimport cython

from prosetree.conversions.html.dom.nodes cimport Element


@cython.final
cdef class OpenElements:
    cdef list elements
    cdef Element current
    cdef dict depth_of, _depths, _lists_of_tag

    @cython.locals(lists=list, depths=list, depth=object)
    cdef push(self, Element element)
    @cython.locals(element=Element, depths=list)
    cdef Element pop(self)
    cdef replace_from(self, Py_ssize_t depth, elements)
    @cython.locals(depths=list)
    cdef Py_ssize_t innermost(self, key) except -1
    @cython.locals(depths=list)
    cdef Py_ssize_t in_scope(self, key, scope) except -1
