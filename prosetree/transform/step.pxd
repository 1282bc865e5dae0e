from prosetree.compiled.guard cimport check_stack
from prosetree.compiled.shortcuts cimport allocate, set_field

cpdef success(doc)
