"""The compiled form of `shortcuts.py`."""

from cpython.object cimport PyObject, PyObject_GenericSetAttr, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_New, PyTuple_SET_ITEM


cpdef allocate(type kind):
    if kind is None or (<PyTypeObject*>kind).tp_new is NULL:
        raise TypeError(f"cannot make an object of {kind!r}")
    return (<PyTypeObject*>kind).tp_new(kind, <PyObject*>_NO_ARGUMENTS, NULL)


cpdef int set_field(owner, name, value) except -1:
    return PyObject_GenericSetAttr(owner, name, value)


cpdef tuple exchanged(tuple items, Py_ssize_t slot, item):
    cdef Py_ssize_t index, length = len(items)
    cdef PyObject* each
    if not 0 <= slot < length:
        raise IndexError("list assignment index out of range")
    changed = PyTuple_New(length)
    for index in range(length):
        each = <PyObject*>item if index == slot else PyTuple_GET_ITEM(items, index)
        Py_INCREF(<object>each)
        PyTuple_SET_ITEM(changed, index, <object>each)
    return changed


cdef tuple _NO_ARGUMENTS = ()
