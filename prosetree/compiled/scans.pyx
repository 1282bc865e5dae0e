"""The compiled form of `scans.py`."""

from cpython.unicode cimport PyUnicode_DATA, PyUnicode_GET_LENGTH, PyUnicode_KIND, PyUnicode_New, PyUnicode_READ
from libc.string cimport memcpy

from json.encoder import encode_basestring

cdef extern from "Python.h":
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


cpdef bint has_html_special(text) except -1:
    return _special(text) & IN_HTML != 0


cpdef bint has_digit_run(bytes data, Py_ssize_t length) except -1:
    # Read each window from its end. No run can hold the first other character met, so the next window starts after it.
    cdef const char *characters = data
    cdef Py_ssize_t start = 0, index
    while length <= len(data) - start:
        index = start + length - 1
        while index >= start and b"0" <= characters[index] <= b"9":
            index -= 1
        if index < start:
            return True
        start = index + 1
    return False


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
