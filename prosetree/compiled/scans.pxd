cpdef json_string(text)
cpdef bint has_html_special(text) except -1
cpdef bint has_surrogate(text) except -1
cpdef Py_ssize_t count_code_units(text) except -1
cpdef bint stands_at(text, part, Py_ssize_t index) except -1
cpdef tuple scan_string(text, Py_ssize_t start)
