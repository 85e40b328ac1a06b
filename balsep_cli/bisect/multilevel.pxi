"""The multilevel method: cut a coarse version of the graph, and refine the cut on each level on the way back.

It departs from the usual scheme in how it makes several starts. Coarsening the first levels takes most of the
time, so all starts share that trunk. Each start coarsens a branch of its own from there. The cuts then come
down the trunk side by side, and the worse ones drop out.
"""

# The cuts that compete on one level, for one balance.
cdef struct Rivals:
    Cut* cuts
    int32_t count


cdef int find_cuts(
    Workspace space, const CsrGraph* graph, const Recipe* recipe, Cut* cuts, int32_t count
) except -1 nogil:
    """Fill in each of the cuts, which comes with `max_side`, `ballast`, `ratio_cut` and room for labels."""
    cdef Mark mark = space.top
    cdef int32_t most = max(1, graph.n // recipe.vertices_per_start)
    cdef int32_t edge_starts = min(recipe.edge_starts, most)
    cdef int32_t starts = edge_starts + min(recipe.vertex_starts, most), start, k
    cdef int32_t fork = max(graph.n // recipe.branch_at, BRANCH_ROOM * recipe.coarsest)
    cdef Rivals* rivals = <Rivals*>space.take(count, sizeof(Rivals))
    for k in range(count):
        rivals[k] = Rivals(<Cut*>space.take(starts, sizeof(Cut)), starts)
        for start in range(starts):
            rivals[k].cuts[start] = cuts[k]
            rivals[k].cuts[start].labels = take_bytes(space, graph.n)
            rivals[k].cuts[start].is_edge_cut = start < edge_starts
            rivals[k].cuts[start].max_side += only_if(start < edge_starts, recipe.edge_room)
    cdef Level finest = finest_level(graph)
    cdef Level* merged = merge_twins_or_chains(space, &finest)
    weigh(space, merged, recipe.by_degree)
    cdef Level* trunk = coarsen(space, merged, fork, recipe, NULL)
    for start in range(starts):
        cut_branch(space, trunk, recipe, rivals, count, start)
    for k in range(count):
        uncoarsen_rivals(space, trunk, recipe, &rivals[k], k == count - 1)
        copy_cut(&cuts[k], &rivals[k].cuts[0], graph.n)
        try_frontiers(space, &finest, recipe, &cuts[k])
        if CHECKED:
            check_separator(graph, &cuts[k])
    space.release(mark)
    return 0


cdef int cut_branch(
    Workspace space, Level* trunk, const Recipe* recipe, Rivals* rivals, int32_t count, int32_t start
) except -1 nogil:
    """Make this start's cut of the trunk's last level, for each of the `count` balances."""
    cdef Mark mark = space.top
    cdef Level* coarsest = coarsen(space, trunk, recipe.coarsest, recipe, NULL)
    cdef Level* level
    cdef Cut* cut
    cdef int32_t k
    for k in range(count):
        level, cut = coarsest, &rivals[k].cuts[start]
        initial_cut(space, level, recipe, cut)
        while level != trunk:
            if not cut.is_edge_cut:
                refine_by_flow(space, level, recipe, cut)
            project(space, level, cut)
            level = level.finer
            refine_by_fm(space, level, recipe, cut)
    space.release(mark)
    return 0


cdef int initial_cut(Workspace space, const Level* level, const Recipe* recipe, Cut* best) except -1 nogil:
    """Greedy graph growing: all starts on one side, and FM grows the other from a random vertex."""
    cdef Cut cut = best[0]
    cdef int32_t attempt, n = level.graph.n
    cut.labels = take_bytes(space, n)
    for attempt in range(recipe.tries):
        memset(cut.labels, 1, n)
        cut.side_size[0], cut.side_size[1] = cut.ballast, level.graph.total_size
        refine_by_fm(space, level, recipe, &cut)
        if attempt == 0 or score(&cut) < score(best):
            copy_cut(best, &cut, n)
    return 0


cdef int uncoarsen_rivals(
    Workspace space, const Level* level, const Recipe* recipe, Rivals* rivals, bint is_last
) except -1 nogil:
    """Carry the cuts down to the graph, with one place fewer on each level. The first is then the best.

    An edge cut becomes a separator on the last two levels. Until then it weighs exactly what it does on the
    whole graph, so it tells a narrow pass, such as the bridges over a river, from a merely short cut. A
    coarse separator cannot.

    The `is_last` to come down releases each level that it leaves, and refines in that memory.
    """
    cdef int32_t places, flows, i
    cdef Level left
    while True:
        places, flows = recipe.finalists + level.depth, 0
        keep_best(rivals, places)
        for i in range(rivals.count):
            if rivals.cuts[i].is_edge_cut and level.depth <= 1:
                edge_cut_to_separator(&level.graph, &rivals.cuts[i])
                rivals.cuts[i].max_side -= recipe.edge_room
                refine_by_fm(space, level, recipe, &rivals.cuts[i])
        keep_best(rivals, places)
        for i in range(rivals.count):
            if not rivals.cuts[i].is_edge_cut and flows < recipe.finalists:
                refine_by_flow(space, level, recipe, &rivals.cuts[i])
                flows += 1 if is_thin(&level.graph, recipe, &rivals.cuts[i]) else recipe.finalists
        keep_best(rivals, places if level.depth else 1)
        if not level.finer:
            return 0
        for i in range(rivals.count):
            project(space, level, &rivals.cuts[i])
        left, level = level[0], level.finer
        if is_last:
            space.release(left.floor)
        for i in range(rivals.count):
            refine_by_fm(space, level, recipe, &rivals.cuts[i])
        if not left.depth:
            # A flow on the graph would only repeat the one on its merged twins and chains.
            return 0


cdef void keep_best(Rivals* rivals, int32_t places) noexcept nogil:
    """Keep the best `places` different edge cuts, and as many separators, best first."""
    cdef Cut* cuts = rivals.cuts
    cdef int32_t i, j, kept = 0
    cdef int32_t[2] taken = [0, 0]
    cdef bint wanted
    for i in range(1, rivals.count):
        while i and score(&cuts[i]) < score(&cuts[i - 1]):
            cuts[i], cuts[i - 1] = cuts[i - 1], cuts[i]
            i -= 1
    for i in range(rivals.count):
        wanted = taken[cuts[i].is_edge_cut] < places
        for j in range(kept):
            wanted &= not is_repeat(&cuts[i], &cuts[j])
        if wanted:
            taken[cuts[i].is_edge_cut] += 1
            cuts[kept] = cuts[i]
            kept += 1
    rivals.count = kept


cdef inline bint is_repeat(const Cut* cut, const Cut* other) noexcept nogil:
    """Cuts of one kind and weight with the same sides are nearly always one cut."""
    if cut.is_edge_cut != other.is_edge_cut or score(cut) != score(other):
        return False
    return min(cut.side_size[0], cut.side_size[1]) == min(other.side_size[0], other.side_size[1])


cdef bint is_thin(const CsrGraph* graph, const Recipe* recipe, const Cut* cut) noexcept nogil:
    cdef int32_t count = 0, v
    for v in range(graph.n):
        count += cut.labels[v] == SEPARATOR
    return count <= recipe.thickest_rival * sqrt(graph.n)


cdef int try_frontiers(Workspace space, const Level* finest, const Recipe* recipe, Cut* best) except -1 nogil:
    """Coarse levels blur the diagonals of a grid, which are its best cuts."""
    cdef Cut cut = best[0]
    cdef int32_t start = finest.graph.n - 1, _sweep
    cut.labels = take_bytes(space, finest.graph.n)
    for _sweep in range(recipe.sweeps):
        start = best_frontier(space, &finest.graph, &cut, start)
        if score(&cut) < PROMISING_FRONTIER * score(best):
            refine(space, finest, recipe, &cut)
        if score(&cut) < score(best):
            copy_cut(best, &cut, finest.graph.n)
    return 0


cdef int refine(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil:
    """Balance a separator, and improve it."""
    refine_by_fm(space, level, recipe, cut)
    return refine_by_flow(space, level, recipe, cut)


cdef int refine_by_fm(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil:
    cdef int32_t patience = min(recipe.patience, LEAST_PATIENCE + level.graph.n // VERTICES_PER_MOVE)
    if cut.is_edge_cut:
        return refine_edge_cut(space, level, cut, patience)
    return refine_separator(space, &level.graph, cut, patience, recipe.idle_passes)


cdef int refine_by_flow(Workspace space, const Level* level, const Recipe* recipe, Cut* cut) except -1 nogil:
    if level.depth < recipe.band_levels:
        cut_in_band(space, &level.graph, recipe, cut)
    return 0
