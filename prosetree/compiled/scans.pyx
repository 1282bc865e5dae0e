"""The compiled form of `scans.py`."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GET_LENGTH, PyUnicode_KIND, PyUnicode_New, PyUnicode_READ
from libc.string cimport memcmp, memcpy

from json.decoder import scanstring
from json.encoder import encode_basestring

cdef extern from "Python.h":
    object PyUnicode_Substring(text, Py_ssize_t start, Py_ssize_t end)
    Py_UCS4 PyUnicode_MAX_CHAR_VALUE(text)
    void PyUnicode_WRITE(int kind, void *data, Py_ssize_t index, Py_UCS4 character)

cdef enum:
    IN_JSON = 1
    IN_HTML = 2

cdef unsigned char[256] _SPECIAL  # for each character below 256, in which formats it is
for _code in range(256):
    _SPECIAL[_code] = IN_JSON * (_code < 32 or chr(_code) in '"\\') + IN_HTML * (chr(_code) in "&<>\r\n\xa0")


cdef int _width(text) except -1:
    """Return the bytes that each character of a string takes. Nothing may read its memory before this check."""
    if not isinstance(text, str):
        raise TypeError(f"expected a string, not {type(text).__name__}")
    return PyUnicode_KIND(text)


cdef int _special(text) except -1:
    """Return the formats in which some character of a string is special."""
    cdef int width = _width(text), found = 0
    cdef unsigned char *data = <unsigned char *>PyUnicode_DATA(text)
    cdef Py_ssize_t index
    cdef unsigned int code
    if width == 1:
        for index in range(PyUnicode_GET_LENGTH(text)):
            found |= _SPECIAL[data[index]]
    else:
        for index in range(PyUnicode_GET_LENGTH(text)):
            code = PyUnicode_READ(width, data, index)
            if code < 256:
                found |= _SPECIAL[code]
    return found


cpdef json_string(text):
    if _special(text) & IN_JSON:
        return encode_basestring(text)
    cdef int width = PyUnicode_KIND(text)
    cdef Py_ssize_t length = PyUnicode_GET_LENGTH(text)
    quoted = PyUnicode_New(length + 2, PyUnicode_MAX_CHAR_VALUE(text))
    cdef char *data = <char *>PyUnicode_DATA(quoted)
    PyUnicode_WRITE(width, data, 0, '"')
    memcpy(data + width, PyUnicode_DATA(text), length * width)
    PyUnicode_WRITE(width, data, length + 1, '"')
    return quoted


cpdef tuple scan_string(text, Py_ssize_t start):
    cdef int width = _width(text)
    cdef unsigned char *data = <unsigned char *>PyUnicode_DATA(text)
    cdef Py_ssize_t end = start, length = PyUnicode_GET_LENGTH(text)
    cdef unsigned int code
    if start >= 0:
        if width == 1:
            while end < length and not _SPECIAL[data[end]] & IN_JSON:
                end += 1
        while end < length:
            code = PyUnicode_READ(width, data, end)
            if code == 0x22:
                return PyUnicode_Substring(text, start, end), end + 1
            if code < 256 and _SPECIAL[code] & IN_JSON:
                break
            end += 1
    return scanstring(text, start)  # for an escape, or an error


cpdef bint stands_at(text, part, Py_ssize_t index) except -1:
    cdef int width = _width(text), part_width = _width(part)
    cdef void *data = PyUnicode_DATA(text)
    cdef void *wanted = PyUnicode_DATA(part)
    cdef Py_ssize_t offset, length = PyUnicode_GET_LENGTH(part)
    if index < 0 or length > PyUnicode_GET_LENGTH(text) - index:
        return False
    if width == part_width:
        return memcmp(<char *>data + index * width, wanted, length * width) == 0
    if part_width == 1 and width == 4:  # as for all the keys in a text that has one emoji
        for offset in range(length):
            if (<unsigned int *>data)[index + offset] != (<unsigned char *>wanted)[offset]:
                return False
        return True
    for offset in range(length):
        if PyUnicode_READ(width, data, index + offset) != PyUnicode_READ(part_width, wanted, offset):
            return False
    return True


cpdef bint has_html_special(text) except -1:
    return _special(text) & IN_HTML != 0


cpdef bint has_surrogate(text) except -1:
    cdef int width = _width(text)
    cdef void *data = PyUnicode_DATA(text)
    cdef Py_ssize_t index
    if width > 1:
        for index in range(PyUnicode_GET_LENGTH(text)):
            if 0xD800 <= <unsigned int>PyUnicode_READ(width, data, index) <= 0xDFFF:
                return True
    return False


cpdef Py_ssize_t count_code_units(text) except -1:
    cdef int width = _width(text)
    cdef Py_ssize_t index, count = PyUnicode_GET_LENGTH(text)
    if width == 4:
        for index in range(PyUnicode_GET_LENGTH(text)):
            count += <unsigned int>PyUnicode_READ(width, PyUnicode_DATA(text), index) > 0xFFFF
    return count
