cimport cython

from prosetree.compiled.guard cimport check_stack
from prosetree.compiled.scans cimport scan_string, stands_at
from prosetree.schema.attributes cimport AttributeSet
from prosetree.schema.fragment.fragment cimport Fragment
from prosetree.schema.layout cimport TypeLayout
from prosetree.schema.node cimport make_node, text_node
from prosetree.schema.reader cimport has_undeclared, valid_fragment

cdef Py_ssize_t _DEEPEST, _MOST_SPELLINGS

cdef class _TextReader:
    cdef str _text, _comma, _type_key, _plain_text, _attrs_key, _content_key, _marks_key, _text_key
    cdef Py_ssize_t _pos
    cdef object _reader, _scan_value
    cdef TypeLayout _text_type
    cdef dict _known_marks, _types

    @cython.locals(
        text=str, pos=Py_ssize_t, end=Py_ssize_t, kind=TypeLayout, known_attrs=dict, marks=tuple, nodes=list,
        content=Fragment,
    )
    cdef _node(self, Py_ssize_t depth)

    @cython.locals(end=Py_ssize_t)
    cdef _text_node(self, Py_ssize_t start, tuple marks)

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, scanned=Py_ssize_t, declared=AttributeSet)
    cdef _attrs(self, TypeLayout kind, dict known)

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, scanned=Py_ssize_t)
    cdef tuple _marks(self)
