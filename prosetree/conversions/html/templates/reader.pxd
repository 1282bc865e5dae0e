cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.conversions.html.dom.nodes cimport Element, TextNode, is_blank
from prosetree.schema.content.match cimport ContentMatch
from prosetree.schema.fragment.fragment cimport Fragment, fragment_of
from prosetree.schema.layout cimport TypeLayout
from prosetree.schema.node cimport Node, make_node, text_node


@cython.final
cdef class Reading:
    cdef public object source, nodes
    cdef public bint is_signed, is_ambiguous, is_a_page


@cython.final
cdef class _Markup:
    cdef object template, kind, attrs
    cdef Element content
    cdef tuple marks
    cdef bint is_mark, is_one_element, waits_for_content, has_content, is_tried, fits, has_nulls

    cdef try_start_tag(self, Element element, any_class)
    cdef _Markup take(self, attrs, Element content, bint has_nulls)


@cython.final
cdef class TemplateReader:
    cdef object _schema, _catalog, _any_class
    cdef TypeLayout _text
    cdef bint _is_cut
    cdef set _top_types
    cdef dict _by_tag, _by_start_tag, _templates, _frames, _content_paths
    cdef Reading _reading

    @cython.locals(index=Py_ssize_t, element=Element, markup=_Markup, content=Element, marks=tuple, inner=tuple)
    cdef ContentMatch _add(self, sources, TypeLayout parent, ContentMatch state, list found, Py_ssize_t depth)
    @cython.locals(last=Node)
    cdef ContentMatch _add_text(self, TextNode source, TypeLayout parent, ContentMatch state, tuple marks, list found)
    @cython.locals(kind=TypeLayout, state=ContentMatch, inside=Fragment)
    cdef Node _node(self, _Markup markup, Element element, Element content, tuple marks, Py_ssize_t depth)
    @cython.locals(text=str, node=Node)
    cdef _note_white_space(self, kind, list nodes)
    cdef _is_line_break(self, kind)
    @cython.locals(candidate=_Markup, markup=_Markup, misplaced=_Markup, can_come=bint)
    cdef _Markup _recognize(self, Element element, parent, ContentMatch state, bint is_top)
    cdef _Markup _recognize_frame(self, template, Element element)
    cdef list _candidates(self, Element element)
    cdef _Markup _noted(self, Element element, _Markup markup)


cdef bint _collapses(str line) except -1
@cython.locals(index=Py_ssize_t)
cdef _frame(node, path)
