"""How large evidence may be. The solver keeps within these, so the checker can refuse more unread."""

import numpy as np

from balsep_cli.problem import Problem

MAX_ROWS, MAX_FLOWS = 2**17, 1024
# Of the trees on all skeletons.
MAX_HUB_TREES = 2**20
# Of local trees: their number, and the bytes of their arcs.
MAX_LOCAL_TREES, MAX_LOCAL_BYTES = 2**20, 2**28
# A small graph can have a large branching tree. It is checked as it is read, and never held.
MAX_TREE_WORDS = 2**25
# Of the tables for swept components: the rows while one is swept, the outcomes of all, and their cases.
MAX_SWEEP_ROWS, MAX_OUTCOMES, MAX_CASES = 2**18, 2**20, 2**14


def boundary_rows(width: int) -> int:
    """A boundary that spans this many vertices counts as so many rows."""
    return 4 + width // 64


def max_evidence_bytes(problem: Problem) -> int:
    """Of all the arrays that are held in memory."""
    return min(2**32, 2**25 + 2**13 * (problem.n + len(problem.indices)))


def max_steps(problem: Problem) -> int:
    """Of all flows together. With `max_items` it keeps a small file from asking for much time or memory."""
    return 2**24 + 2**15 * problem.n


def max_items(problem: Problem) -> int:
    """Of paths in all flows, and of entries in one array."""
    return 2**20 + 2**9 * problem.n


def max_held_words(problem: Problem) -> int:
    """Of the nodes of a branching tree that lie between its root and any one node."""
    return 2**20 + 2**8 * problem.n


def max_entries(problem: Problem) -> dict[str, int]:
    """Of each array that evidence can have. There is room for the two anchors of pins."""
    items = max_items(problem) + 2**10
    row_words = int(np.frexp(np.diff(problem.indptr))[1].sum(dtype=np.int64)) // 32 + 3
    return {
        **dict.fromkeys(["piece_of", "groups", "order", "swept", "edge_shares", "y"], problem.n + 2),
        **dict.fromkeys(["mu", "eigenvalue", "lanczos_steps", "limit"], 1),
        **dict.fromkeys(["flow_lengths", "flow_multipliers", "flow_seeds"], MAX_FLOWS),
        **dict.fromkeys(["arc_gaps", "arc_units"], min(items, MAX_FLOWS * max(len(problem.indices), 1))),
        "triangles": items,
        "triangle_amounts": items // 3,
        "terms": 3 * MAX_ROWS,
        "parents": row_words * MAX_ROWS,
        "skeletons": 4 * MAX_ROWS,
        "hub_words": max_evidence_bytes(problem) // 4,
        "hub_terms": 3 * MAX_HUB_TREES,
        "roots": 2 * MAX_LOCAL_TREES,
        "arcs": MAX_LOCAL_BYTES,
        "cases": 5 * MAX_CASES,
        "tree": MAX_TREE_WORDS,
    }
