"""Nested dissection of a range of positions.

A piece's columns cost the same however the rest is ordered, given the separators around it. So each piece
keeps the cheapest order that it finds, by its true cost, and pieces can be ordered on any thread.
"""

from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int8_t, int32_t, uint64_t
from libc.string cimport memcmp

from balsep_cli.ordering._cutting cimport aim_cut, view_piece
from balsep_cli.ordering._min_degree cimport order_greedily
from balsep_cli.ordering._piece cimport Cost, Layout, Piece, arrange, extract
from balsep_cli.ordering._split cimport Split, split_piece
from balsep_cli.solver.bisect._level cimport Cut, Level
from balsep_cli.solver.bisect._multilevel cimport bisect
from balsep_cli.solver.bisect._random cimport random_bits
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_filled, take_indices

cdef enum:
    BALANCES = 3

# Each further search counts the halo by another of these factors.
cdef double[3] HALO_FACTORS = [1, 0.25, 2.5]


cdef int dissect(
    Workspace space, Layout* layout, const Effort* effort, Part part, Bill* bill
) except -1 nogil:
    cdef Mark mark = space.top
    cdef Piece piece
    cdef const int8_t* labels
    extract(space, layout, part.start, part.stop, &piece)
    bill[0] = Bill(Cost(INFINITY, INFINITY), Cost(0, 0))
    if piece.n > effort.leaf:
        labels = choose_separator(space, layout, effort, &piece, part, NULL)
        dissect_around(space, layout, effort, &piece, labels, part.seed, bill)
    if piece.n <= effort.leaf or (part.connected and has_rival(effort, bill)):
        keep_cheaper(space, layout, effort, &piece, bill)
    space.release(mark)
    return 0


cdef int dissect_around(
    Workspace space, Layout* layout, const Effort* effort, const Piece* piece, const int8_t* labels,
    uint64_t seed, Bill* bill,
) except -1 nogil:
    cdef Mark mark = space.top
    cdef Division division
    cdef Bill below
    cdef int32_t k
    divide(space, layout, piece, labels, effort.leaf, seed, &division)
    bill[0] = Bill(division.cost, division.cost)
    for k in range(division.count):
        dissect(space, layout, effort, division.parts[k], &below)
        bill[0] = Bill(total(bill.cost, below.cost), total(bill.greedy, below.greedy))
    space.release(mark)
    return 0


cdef const int8_t* choose_separator(
    Workspace space, Layout* layout, const Effort* effort, const Piece* piece, Part part,
    const int8_t* offered,
) except NULL nogil:
    """The bisector's cut. Of several, the one around which the pilot's dissection costs least."""
    if not part.connected:
        return <int8_t*>take_filled(space, piece.n, 1, 0)
    cdef int32_t balances = BALANCES if effort.searches > 1 else 1, count = effort.searches * balances, k
    cdef int32_t balance
    cdef Cut* cuts = <Cut*>space.take(count + 1, sizeof(Cut))
    cdef Level graph
    space.random = ~part.seed
    for k in range(effort.searches):
        view_piece(space, piece, effort.halo_share * HALO_FACTORS[k % 3], &graph)
        for balance in range(balances):
            aim_cut(space, &graph, balance, &cuts[k * balances + balance])
        bisect(space, &graph, &effort.recipe, &cuts[k * balances], balances)
    cuts[count].labels = <int8_t*>offered
    count += offered != NULL
    k = cheapest_cut(space, layout, effort + 1, piece, cuts, count, part.seed) if count > 1 else 0
    return cuts[k].labels


cdef int32_t cheapest_cut(
    Workspace space, Layout* layout, const Effort* pilot, const Piece* piece, const Cut* cuts, int32_t count,
    uint64_t seed,
) except -1 nogil:
    cdef int32_t best = 0, k, j
    cdef double least = INFINITY
    cdef Bill bill
    for k in range(count):
        for j in range(k):
            if memcmp(cuts[j].labels, cuts[k].labels, piece.n) == 0:
                break
        else:
            dissect_around(space, layout, pilot, piece, cuts[k].labels, seed, &bill)
            if worth(bill.cost) < least:
                best, least = k, worth(bill.cost)
    return best


cdef int divide(
    Workspace space, Layout* layout, const Piece* piece, const int8_t* labels, int32_t bundle, uint64_t seed,
    Division* division,
) except -1 nogil:
    """Put the separator last, in its final order. Small components share parts of up to `bundle` vertices."""
    cdef Split split
    cdef int32_t k, first = 0, components = 0
    split_piece(space, piece, labels, &split)
    arrange(layout, piece, split.sequence)
    division[0] = Division(<Part*>space.take(split.parts, sizeof(Part)), 0, split.cost)
    for k in range(split.parts):
        components += 1
        if k + 1 == split.parts or split.ends[k + 1] - first > bundle:
            division.parts[division.count] = Part(
                piece.start + first, piece.start + split.ends[k], components == 1, random_bits(&seed)
            )
            first, components = split.ends[k], 0
            division.count += 1
    return 0


cdef bint has_rival(const Effort* effort, const Bill* bill) noexcept nogil:
    """A greedy order only falls further behind as pieces grow. Once it is far behind, it is not tried."""
    return worth(bill.greedy) < effort.rivalry * worth(bill.cost)


cdef int keep_cheaper(
    Workspace space, Layout* layout, const Effort* effort, const Piece* piece, Bill* bill
) except -1 nogil:
    """Order the piece greedily, if that costs less than the order that it has."""
    cdef int32_t* sequence = take_indices(space, piece.n)
    cdef Cost cost
    cdef int32_t rule
    for rule in range(effort.rules):
        cost = Cost(0, 0)
        order_greedily(space, piece, 0, rule, sequence, &cost)
        if rule == 0 or worth(cost) < worth(bill.greedy):
            bill.greedy = cost
        if worth(cost) < worth(bill.cost):
            bill.cost = cost
            arrange(layout, piece, sequence)
        if not has_rival(effort, bill):
            break
    return 0


cdef inline double worth(Cost cost) noexcept nogil:
    """One percent of the nonzeros counts as much as four of the flops."""
    return cost.nonzeros * sqrt(sqrt(cost.flops))


cdef inline Cost total(Cost first, Cost second) noexcept nogil:
    return Cost(first.nonzeros + second.nonzeros, first.flops + second.flops)
