"""The tuning of the ordering's kernels. The presets and the rest are in `tuning.py`."""

# The sizes that a cut balances are whole numbers, so a row is this many.
cdef double ROW_SIZE = 16
# In the balance of a cut, the halo counts for this share of the piece's rows, and in a second search for the
# next. Below 1, an even cut still takes rows from either side, and the recursion stays shallow.
cdef double[2] HALO_SHARES = [0.7, 0.2]
# It adds at most this many times a vertex's own size.
cdef double MOST_HALO = 50
# The separators of pieces with more than this share of the graph make most of the flops.
cdef double TOP_SHARE = 0.2
# The usual balance, then one more even and one less: a side's largest share, and the ratio cut's strength.
cdef double[3] SIDE_SHARES = [0.75, 0.58, 0.87]
cdef double[3] RATIO_STRENGTHS = [1, 1, 0.7]

# A halo is a border if its rows have so many entries in the piece. The piece is a strip if its separator has
# at most this share of the border's rows, and this share of the root of its own: a square mesh has about 1.
cdef int32_t BORDER_ENTRIES = 20
cdef double BORDER_SHARE = 0.5, STRIP_THICKNESS = 0.06
# A strip is not cut if no column of its greedy order exceeds the border by this many times the separator.
cdef double STRIP_FRONT = 6

cdef enum:
    # A greedy order is tried again once it would replace so many, which as a rule is on every second level.
    PIECES_BETWEEN_TRIES = 3
    BALANCES = 3
    # A greedy order by fill tells apart so many scores for each unit of degree.
    BUCKETS_PER_DEGREE = 4

# A greedy order gets so many steps for each arc, after which the rest is counted as dense and keeps the order
# of its scores. Meshes need under ten. The smaller number holds once a pivot's neighbours are this share of
# the rest, as in a random graph, where each further pivot would read them all and save next to nothing.
cdef int64_t PATIENCE = 1000, PATIENCE_WHEN_DENSE = 30, FREE_STEPS = 1_000_000
cdef double NEARLY_DENSE = 0.8

# A row is long past so many entries plus this many times the mean. It may read so many for each step missed.
cdef int32_t LONG_ROW = 16, STEPS_PER_MISS = 16
cdef double LONG_ROW_FACTOR = 5
# From this degree on, it misses more steps than it has neighbours.
cdef double FAR_DEGREE = 2000

# A supernode is priced as so many nonzeros. CHOLMOD pays about 200, but a greedy order's count is too rough
# for more than this to gain time, and the nonzeros are memory too.
cdef double SUPERNODE_PRICE = 25
