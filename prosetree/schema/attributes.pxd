cimport cython

cdef class AttributeSet:
    cdef readonly object declared, defaults, _owner, _template
    cdef readonly list _required
    cdef dict _rules

    @cython.locals(values=dict, flat=bint, rule=tuple)
    cpdef compute(self, given)
