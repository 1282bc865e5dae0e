cpdef int check_stack() except -1
