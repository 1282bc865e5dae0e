cimport cython

from prosetree.conversions.html.dom.nodes cimport Element, TextNode, is_blank
from prosetree.conversions.html.parsing.open_elements cimport OpenElements
from prosetree.conversions.html.parsing.tokenizer cimport Tag, Tokenizer
from prosetree.conversions.html.parsing.tree cimport Tree

cdef frozenset _HEADINGS, _RAW_TEXT, _VOID, _WITH_RULES_FOR_TEXT
cdef dict _START_RULES, _END_RULES
cdef set _END_RULES_ALWAYS_RUN


@cython.final
cdef class _Parser:
    cdef Element _root, _form
    cdef Tokenizer _tokens
    cdef Tree _tree
    cdef OpenElements _open
    cdef object _report
    cdef bint _is_xhtml, _is_confluence, _has_text
    cdef dict _foreign

    @cython.locals(tree=Tree, tokens=Tokenizer, stack=OpenElements, tag=Tag)
    cdef Element parse(self)
    @cython.locals(current=Element)
    cdef _text(self, TextNode text)
    cdef _tag(self, Tag tag)
    cdef Element _element(self, Tag tag)
    cdef _add(self, Tag tag, bint fits_table=*)
    cdef _leave(self, name)
    cdef bint _close(self, key, scope, end=*) except -1
    cpdef _start_inline(self, Tag tag)
    cpdef _start_block(self, Tag tag)
    cdef bint _go_back_to(self, key) except -1
