cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.conversions.html.dom.nodes cimport Element, TextNode, is_blank


@cython.final
cdef class Gathered:
    cdef public object decoders, content
    cdef public dict values
    cdef public set absent


cdef bint _fits(tag, Element element) except -1
cdef bint _take_part(part, Element element, Gathered found) except -1
cdef bint _take_child(child, list remaining, Gathered found) except -1
cdef bint _take_value(value, text, Gathered found, bint notes_absence) except -1
cdef bint _take_pattern(pattern, text, Gathered found) except -1
cdef _imply(choice, holds, Gathered found)
cdef _holder(Element element)
cdef bint _same_node(expected, given, any_class) except -1
