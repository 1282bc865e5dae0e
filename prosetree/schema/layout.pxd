cdef class Value:
    pass

cdef class TypeLayout(Value):
    cdef public object name, content_match, mark_set, default_attrs, _attributes
    cdef public bint is_text, is_inline, is_leaf, inline_content

cdef class ChunkLayout(Value):
    cdef readonly tuple _items
    cdef readonly Py_ssize_t _size, _count
    cdef readonly int _height
    cdef public int _levels, _depth
    cdef readonly dict _memo

cdef class NodeLayout(Value):
    cdef readonly TypeLayout _type
    cdef readonly object _attrs
    cdef readonly ChunkLayout _content
    cdef readonly tuple _marks
    cdef readonly Py_ssize_t _size
    cdef readonly str _text
    cdef public object _view

    cpdef NodeLayout _with_content(self, ChunkLayout content)
    cpdef NodeLayout _with_text(self, str text, Py_ssize_t size)
    cpdef NodeLayout _clip(self, Py_ssize_t from_, Py_ssize_t to)
