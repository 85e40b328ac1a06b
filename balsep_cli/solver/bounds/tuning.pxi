"""The tuning of the kernel that grows trees. All other tuning of the bounds is in `tuning.py`."""

# Buckets in the queue: more tell nearer distances apart, and take longer to scan.
cdef Py_ssize_t MIN_BUCKETS = 64, MAX_BUCKETS = 2**12, VERTICES_PER_BUCKET = 2
# A tree holds up to about this many times the limit.
cdef int TREE_REACH = 4
# After a search that met under one vertex in this many, its marks are cleared one by one.
cdef Py_ssize_t SPARSE_SEARCH = 32
# A vertex takes as long as this many arcs.
cdef int64_t VERTEX_WORK = 12
# Distances beyond this many units share the last bucket.
cdef double BUCKETED_UNITS = 3
# One unit puts a vertex in the fractional separator. More length than this would only starve the rest.
cdef double MAX_UNITS = 3
# Where the cap takes a tree's length below the first share, its need is cut back to the second, for as long
# as that makes it shorter for its need.
cdef double CAPPED = 0.9, CUT_BACK = 0.75
# A plain tree's worth is par over its length for its need, at most 1, squared so many times. A local one that
# is worth less than this is not kept.
cdef int WORTH_SQUARINGS = 3
cdef double LEAST_WORTH = 0.25
# The search for cells tells distances apart by this many bits of their mantissa.
cdef int CELL_BITS = 3
