cpdef json_string(text)
cpdef bint has_html_special(text) except -1
cpdef bint has_digit_run(bytes data, Py_ssize_t length) except -1
cpdef bint has_surrogate(text) except -1
cpdef Py_ssize_t count_code_units(text) except -1
