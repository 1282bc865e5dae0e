cimport cython


@cython.final
cdef class Format:
    cdef public object styles, link, white_space, alignment
    cdef public bint visible, is_rtl

    @cython.locals(copy=Format)
    cpdef Format copy(self)
    @cython.locals(copy=Format)
    cpdef Format with_styles(self, changes)


@cython.final
cdef class Flow:
    cdef readonly list line
    cdef readonly bint inline_only
    cdef public object anchors
    cdef list _blocks
    cdef object _template, _checked
    cdef bint _keeps_edges
    cdef Format _space, _checkbox_format

    cpdef add_text(self, text, Format format, white_space)
    cdef _add_collapsed(self, str text, Format format)
    cdef _add_spaced(self, str text, Format format)
    cpdef add_exact(self, content, Format format)
    cpdef end_line(self)
    cdef _block(self, tuple content, Format format)


cdef bint _ends_line(content) except -1
@cython.locals(first=Format, format=Format, is_text=bint, is_same_link=bint, is_same_style=bint)
cpdef tuple inline_content(pieces)
cdef _take_texts(list texts, Format format, list items)
cdef _take_items(list items, Format format, list content)
