"""The tuning of the ordering's kernels. The presets and the rest are in `tuning.py`."""

# The sizes that a cut balances are whole numbers, so a row is this many.
cdef double ROW_SIZE = 16
# The halo adds at most this many times a vertex's own size. Each cut then takes a fixed share of the rows
# away from either side, and the recursion stays shallow.
cdef double MOST_HALO = 15
# Each further search for a cut counts the halo by another of these factors.
cdef double[3] HALO_FACTORS = [1, 0.25, 2.5]
# The usual balance, then one more even and one less: a side's largest share, and the ratio cut's strength.
cdef double[3] SIDE_SHARES = [0.75, 0.58, 0.87]
cdef double[3] RATIO_STRENGTHS = [1, 1, 0.7]

cdef enum:
    BALANCES = 3
    # A greedy order by fill tells apart so many scores for each unit of degree.
    BUCKETS_PER_DEGREE = 4

# A greedy order gets so many steps for each arc, after which the rest is counted as dense and keeps the order
# of its scores. Meshes need under ten. The smaller number holds once a pivot's neighbours are this share of
# the rest, as in a random graph, where each further pivot would read them all and save next to nothing.
cdef int64_t PATIENCE = 1000, PATIENCE_WHEN_DENSE = 30, FREE_STEPS = 1_000_000
cdef double NEARLY_DENSE = 0.8
