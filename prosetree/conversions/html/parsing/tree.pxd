cimport cython

from prosetree.conversions.html.dom.nodes cimport Element
from prosetree.conversions.html.parsing.open_elements cimport OpenElements

cdef frozenset _FORMATTING_BARRIERS


@cython.final
cdef class Tree:
    cdef OpenElements open
    cdef Py_ssize_t position
    cdef object _report, _limits, _deepest
    cdef dict _parents, _cell_counts
    cdef list _formatting

    cdef Element insert(self, node, Element parent, bint fits_table=*)
    @cython.locals(stack=OpenElements)
    cdef push(self, Element element, bint fits_table=*)
    cdef _count_cell(self, Element cell)
    @cython.locals(element=Element)
    cdef close(self, Py_ssize_t depth, end=*)
    @cython.locals(element=Element)
    cdef close_current(self, end)
    cdef remove(self, Element element)
    @cython.locals(active=list)
    cdef push_formatting(self, Element element)
    @cython.locals(element=Element)
    cdef Element active_formatting(self, tag)
    cdef forget_formatting(self, Element element)
    @cython.locals(active=list, first=Py_ssize_t)
    cdef reopen_formatting(self)
    @cython.locals(active=list, current=Element)
    cdef bint close_formatting(self, tag, end) except -1
    cdef _move_out(self, Element block, Element formatting)
    cdef Element _copy(self, Element element)
    cdef _misnested(self, inner, outer, end)
