"""Cut a coarse version of the graph, and carry the cut back down.

Coarsening the first levels takes most of the time, so all starts share that trunk. Each start coarsens a
branch of its own from there. The cuts then come down the trunk side by side, and the worse ones drop out.
"""

from libc.math cimport sqrt
from libc.stdint cimport int8_t, int32_t
from libc.string cimport memcpy, memset

from balsep_cli.solver.bisect._alike cimport merge_alike
from balsep_cli.solver.bisect._band cimport recut_band
from balsep_cli.solver.bisect._coarsen cimport coarsen, weigh
from balsep_cli.solver.bisect._edge_cut cimport cut_one_shore, descend_edges
from balsep_cli.solver.bisect._field cimport Field, narrow, score
from balsep_cli.solver.bisect._frontier cimport best_frontier
from balsep_cli.solver.bisect._level cimport SEPARATOR, Cut, Level
from balsep_cli.solver.bisect._moves cimport descend
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_bytes

# A frontier is refined only if it costs less than this many times the best cut.
cdef double PROMISING = 1.3

cdef enum:
    # The trunk ends no higher than this many coarsest levels, so that the branches can differ.
    BRANCH_ROOM = 4
    # A pass waits for at least this many moves with no gain, and for one more for so many vertices.
    LEAST_PATIENCE = 12
    VERTICES_PER_MOVE = 16


cdef int bisect(
    Workspace space, Level* graph, const Recipe* recipe, Cut* cuts, int32_t count
) except -1 nogil:
    """Fill in each of the cuts, which comes with its `max_side`, its `leaning` and room for its labels."""
    cdef Mark mark = space.top
    cdef int32_t most = max(1, graph.n // recipe.vertices_per_start)
    cdef int32_t edge_starts = min(recipe.edge_starts, most)
    cdef int32_t starts = edge_starts + min(recipe.vertex_starts, most), start, k
    cdef int32_t fork = max(graph.n // recipe.branch_at, BRANCH_ROOM * recipe.coarsest)
    cdef Field* fields = <Field*>space.take(count, sizeof(Field))
    cdef Level* merged = merge_alike(space, graph)
    weigh(space, merged, recipe.by_degree)
    cdef Level* trunk = coarsen(space, merged, fork, recipe.eager, recipe.by_perimeter, NULL)
    for k in range(count):
        fields[k] = Field(<Cut*>space.take(starts, sizeof(Cut)), starts)
        for start in range(starts):
            fields[k].cuts[start] = cuts[k]
            fields[k].cuts[start].labels = take_bytes(space, trunk.n)
            fields[k].cuts[start].of_edges = start < edge_starts
    for start in range(starts):
        cut_branch(space, trunk, recipe, fields, count, start)
    for k in range(count):
        come_down(space, trunk, recipe, &fields[k])
        copy_cut(&cuts[k], &fields[k].cuts[0], graph.n)
        try_sweeps(space, graph, recipe, &cuts[k])
    space.release(mark)
    return 0


cdef int cut_branch(
    Workspace space, Level* trunk, const Recipe* recipe, Field* fields, int32_t count, int32_t start
) except -1 nogil:
    """Make this start's cut of the trunk's last level, in each field."""
    cdef Mark mark = space.top
    cdef Level* top = coarsen(space, trunk, recipe.coarsest, recipe.eager, recipe.by_perimeter, NULL)
    cdef Level* level
    cdef Cut cut
    cdef int32_t k
    for k in range(count):
        level, cut = top, fields[k].cuts[start]
        first_cut(space, level, recipe, &cut)
        while level != trunk:
            if not cut.of_edges:
                flow(space, level, recipe, &cut)
            project(space, level, &cut)
            level = level.finer
            search_locally(space, level, recipe, &cut)
        copy_cut(&fields[k].cuts[start], &cut, trunk.n)
    space.release(mark)
    return 0


cdef int first_cut(Workspace space, const Level* level, const Recipe* recipe, Cut* best) except -1 nogil:
    """The best of several sides, each grown from a random vertex until the rest fits the other side."""
    cdef Cut cut = best[0]
    cdef int32_t attempt
    cut.labels, best.labels = take_bytes(space, level.n), take_bytes(space, level.n)
    for attempt in range(recipe.tries):
        memset(cut.labels, 1, level.n)
        cut.side[0], cut.side[1] = 0, level.total_size
        search_locally(space, level, recipe, &cut)
        if attempt == 0 or score(&cut) < score(best):
            copy_cut(best, &cut, level.n)
    return 0


cdef int come_down(Workspace space, const Level* level, const Recipe* recipe, Field* field) except -1 nogil:
    """Carry the field down to the graph, with one place fewer on each level. Its first cut is then the best.

    An edge cut becomes a separator on the last two levels. Until then it weighs exactly what it does on the
    whole graph, so it tells a narrow pass, such as the bridges over a river, from a merely short cut. A
    coarse separator cannot.
    """
    cdef int32_t places, flows, i
    while True:
        places, flows = recipe.finalists + level.depth, 0
        narrow(field, places)
        for i in range(field.count):
            if field.cuts[i].of_edges and level.depth <= 1:
                cut_one_shore(level, &field.cuts[i])
                search_locally(space, level, recipe, &field.cuts[i])
        narrow(field, places)
        for i in range(field.count):
            if not field.cuts[i].of_edges and flows < recipe.finalists:
                flow(space, level, recipe, &field.cuts[i])
                flows += 1 if is_thin(level, recipe, &field.cuts[i]) else recipe.finalists
        if not level.finer:
            narrow(field, 1)
            return 0
        narrow(field, places if level.depth else 1)
        for i in range(field.count):
            project(space, level, &field.cuts[i])
            search_locally(space, level.finer, recipe, &field.cuts[i])
        if not level.depth:
            # A flow on the graph would only repeat the one on its merged twins and chains.
            return 0
        level = level.finer


cdef bint is_thin(const Level* level, const Recipe* recipe, const Cut* cut) noexcept nogil:
    cdef int32_t count = 0, v
    for v in range(level.n):
        count += cut.labels[v] == SEPARATOR
    return count <= recipe.thickest_rival * sqrt(level.n)


cdef int try_sweeps(Workspace space, const Level* graph, const Recipe* recipe, Cut* best) except -1 nogil:
    """Coarse levels blur the diagonals of a grid, which are its best cuts."""
    cdef Cut cut = best[0]
    cdef int32_t rim = graph.n - 1, _sweep
    cut.labels = take_bytes(space, graph.n)
    for _sweep in range(recipe.sweeps):
        rim = best_frontier(space, graph, &cut, rim)
        if score(&cut) < PROMISING * score(best):
            refine(space, graph, recipe, &cut)
        if score(&cut) < score(best):
            copy_cut(best, &cut, graph.n)
    return 0


cdef int refine(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil:
    """Balance a separator, and improve it."""
    search_locally(space, level, recipe, cut)
    return flow(space, level, recipe, cut)


cdef int search_locally(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil:
    cdef int32_t patience = min(recipe.patience, LEAST_PATIENCE + level.n // VERTICES_PER_MOVE)
    if cut.of_edges:
        return descend_edges(space, level, cut, patience)
    return descend(space, level, cut, patience, recipe.idle_passes)


cdef int flow(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil:
    if level.depth < recipe.band_levels:
        recut_band(space, level, cut, recipe.band_width, recipe.band_reach, recipe.band_patience)
    return 0


cdef int project(Workspace space, const Level* level, Cut* cut) except -1 nogil:
    """Make a cut of this level one of the next finer."""
    cdef const int8_t* coarse = cut.labels
    cdef const int32_t* group_of = level.group_of
    cdef int8_t* labels = take_bytes(space, level.finer.n)
    cdef int32_t v
    for v in range(level.finer.n):
        labels[v] = coarse[group_of[v]]
    cut.labels = labels
    return space.check()


cdef inline void copy_cut(Cut* target, const Cut* source, int32_t n) noexcept nogil:
    cdef int8_t* labels = <int8_t*>memcpy(target.labels, source.labels, n)
    target[0] = source[0]
    target.labels = labels
