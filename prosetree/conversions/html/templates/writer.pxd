cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.compiled.scans cimport has_html_special
from prosetree.schema.layout cimport NodeLayout

cdef object _SLOT, _DEFAULT

cdef class _Form:
    cdef readonly object template, by_content, usual_attrs
    cdef frozenset slot_names, told_apart
    cdef readonly dict defaults, shapes
    cdef public tuple usual
    cdef bint is_table_part

cdef class _Writer:
    cdef readonly list parts
    cdef dict _forms, _shapes
    cdef object _report, _number
    cdef bint _is_blocknote

    @cython.locals(
        parts=list, open_marks=tuple, end_tags=list, node=NodeLayout, before=str, inner=str, first=Py_ssize_t
    )
    cpdef add(self, content, Py_ssize_t depth)

    @cython.locals(marks=tuple, form=_Form, kept=Py_ssize_t)
    cdef tuple _change_marks(self, tuple open_marks, NodeLayout node, list end_tags)

    @cython.locals(form=_Form, shape=list, is_common=bint)
    cdef tuple _markup(self, kind, values, node)
