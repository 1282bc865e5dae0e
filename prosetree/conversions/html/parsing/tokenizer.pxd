cimport cython

from prosetree.conversions.html.dom.nodes cimport TextNode


@cython.final
cdef class Tag:
    cdef readonly str name
    cdef readonly dict attrs
    cdef readonly bint is_end, self_closing


@cython.final
cdef class Tokenizer:
    cdef bint reads_cdata, _decode_entities, _has_controls
    cdef Py_ssize_t start, end, _length
    cdef str _source
    cdef dict _known_tags

    @cython.locals(source=str, start=Py_ssize_t, end=Py_ssize_t)
    cpdef next_token(self)
    cdef _markup(self, found)
    cdef TextNode raw_text(self, tag)
    @cython.locals(text=str)
    cdef TextNode _text(self, Py_ssize_t start, Py_ssize_t end, bint has_references)
    cdef dict _parsed_attributes(self, str source)


cdef str _with_unix_line_ends(str text)
cdef str _with_usual_references(str text)
