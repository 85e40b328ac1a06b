"""The tuning of the kernel that grows trees. All other tuning of the bounds is in `tuning.py`."""

# Buckets in the queue: more tell nearer distances apart, and take longer to scan.
cdef Py_ssize_t MIN_BUCKETS = 64, MAX_BUCKETS = 2**12, VERTICES_PER_BUCKET = 2
# Distances beyond this many units share the last bucket.
cdef double BUCKETED_UNITS = 3
# One unit puts a vertex in the fractional separator. More length than this would only starve the rest.
cdef double MAX_UNITS = 3
# Where the cap takes a tree's length below the first share, its need is cut back to the second, for as long
# as that makes it shorter for its need.
cdef double CAPPED = 0.9, CUT_BACK = 0.75
