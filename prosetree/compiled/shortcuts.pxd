cpdef allocate(type kind)
cpdef int set_field(owner, name, value) except -1
cpdef tuple exchanged(tuple items, Py_ssize_t slot, item)
