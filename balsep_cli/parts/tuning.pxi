"""The tuning of the kernels for many parts. What differs between presets is in `tuning.py`."""

# Annealing of parts. One step in this many offers a vertex to any part, which can revive an empty one, and
# as many try to remove any vertex, which can relieve a part that has no boundary.
cdef enum:
    ODD_STEPS = 32
    # A move's rise is compared with what it may be after so many neighbours, which cuts a hub's scan short.
    SCANNED_RUN = 16
    # Steps for each vertex of the separator at the end, when only gains are taken.
    QUENCH_STEPS = 12

# Annealing of components. A vertex whose return was far too dear sits out a sweep for each so many
# temperatures of its rise, up to so many sweeps. Most of a network's edges are at such vertices.
cdef float REST_STEP = 6
# Vertices are removed at random at this share of the temperature. More undoes what the other moves gain.
cdef float REMOVAL_HEAT = 0.7
# The random share that is added to a component's claim on a returning vertex.
cdef float CLAIM_NOISE = 0.25
cdef enum:
    LONGEST_REST = 30
    # Tries for each vertex of the separator between two searches for the components.
    TRIES_PER_SWEEP = 3
