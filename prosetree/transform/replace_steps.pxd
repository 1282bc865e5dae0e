from prosetree.compiled.shortcuts cimport set_field
from prosetree.transform.fields cimport read_range, read_slice, read_structure
from prosetree.transform.step cimport success
