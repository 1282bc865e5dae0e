from prosetree.compiled.guard cimport check_stack
from prosetree.compiled.shortcuts cimport set_field
