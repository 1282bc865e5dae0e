cimport cython

@cython.locals(fields=dict)
cpdef tuple read_range(data, first=*, second=*)

cpdef read_structure(data)
cpdef read_slice(schema, data)
