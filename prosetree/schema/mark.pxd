from prosetree.schema.values cimport same_value, thaw
