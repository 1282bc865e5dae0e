from prosetree.compiled.shortcuts cimport set_field
