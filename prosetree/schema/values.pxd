from prosetree.compiled.guard cimport check_stack

cpdef thaw(value)
cpdef bint same_value(left, right) except -1
