from prosetree.compiled.scans cimport count_code_units, has_surrogate

cpdef utf16_length(text)
cpdef utf16_slice(text, start, end=*)
cpdef join_text(str left, str right)
cpdef tuple measure(text)
