cimport cython
from libc.stdint cimport int64_t

cdef int64_t _MAX_CLOCK, _MAX_NUMBER
cdef int _MAX_NESTING, _UNMEASURED, _OPEN
cdef int _COLLECTED, _DELETED, _JSON, _BINARY, _STRING, _EMBED, _FORMAT, _TYPE, _VALUES, _SUBDOCUMENT, _GAP
cdef int _HAS_LEFT, _HAS_RIGHT, _HAS_KEY, _KIND, _XML_ELEMENT, _XML_HOOK, _XML_TEXT
cdef int _BYTES, _TEXT, _LIST, _OBJECT, _INTEGER
cdef dict _FIXED_SIZES
cdef tuple _PREVIOUS


@cython.final
cdef class Scanner:
    cdef readonly int64_t pos
    cdef bytes _data, _spelled_client
    cdef object _client
    cdef int64_t _clock, _previous_clock, _parents
    cdef bint _is_plain
    cdef dict _ends, _keys, _mentioned, _of_client
    cdef set _halves, _valid_json
    cdef list _clocks, _between, _homes, _cuts, _first_references, _references

    cdef int64_t _begin_client(self) except -1
    @cython.locals(length=int64_t, is_gap=bint, halves=Py_ssize_t)
    cdef _structs(self, int64_t count, dict needs)
    @cython.locals(start=int64_t, length=int64_t)
    cdef list _deletions(self)
    @cython.locals(info=int, kind=int)
    cdef int64_t _struct(self) except -1
    @cython.locals(clock=int64_t, client=object)
    cdef _reference(self, int side)
    cdef _mention(self, client, clock)
    cdef int64_t _content(self, int kind) except -1
    cdef _json(self)
    @cython.locals(tag=int)
    cdef _value(self, int depth)
    @cython.locals(data=bytes, pos=int64_t, value=int64_t, byte=int64_t, shift=int)
    cdef int64_t _number(self, int64_t most) except -1
    cdef int64_t _count(self) except -1
    cdef int64_t _skip(self, int64_t size) except -1
    @cython.locals(size=int64_t, start=int64_t, end=int64_t)
    cdef str _text(self)
    cdef _end(self)
    @cython.locals(first=Py_ssize_t, struct=Py_ssize_t, named=Py_ssize_t, at=Py_ssize_t, client=int64_t)
    @cython.locals(above=Py_ssize_t, deepest=Py_ssize_t, is_parent=bint)
    cdef _depth(self)
    @cython.locals(struct=Py_ssize_t)
    cdef Py_ssize_t _find(self, client, clock) except -2
