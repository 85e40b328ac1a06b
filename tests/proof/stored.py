"""The problems that the kept certificates are for."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import numpy as np

from tests.support import grid_problem, problem_from_edges

STORED = Path(__file__).parent / "data"
EDGES = [(v, v + 1) for v in range(36) if v % 6 < 5] + [(v, v + 6) for v in range(30)]
# A 6 x 6 grid, that grid with a tail of two vertices, and three such grids.
GRID = problem_from_edges(36, EDGES)
TAILED = problem_from_edges(38, [*EDGES, (35, 36), (36, 37)])
THREE = problem_from_edges(108, [(u + k, v + k) for k in (0, 36, 72) for u, v in EDGES], c=Fraction(9, 20))
# A 4 x 4 grid, and three cliques of eight.
WITH_CLIQUES = problem_from_edges(
    40,
    [
        *((v, v + 1) for v in range(16) if v % 4 < 3),
        *((v, v + 4) for v in range(12)),
        *(pair for k in (16, 24, 32) for pair in combinations(range(k, k + 8), 2)),
    ],
    c=Fraction(1, 2),
)
# Each file's problem, pins and optimum, or for many parts the weight of a valid answer.
STORED_FILES = {
    "grid-trivial.v1.cert": (GRID, None, 5),
    "grid-trees.v1.cert": (GRID, None, 5),
    "grid-sdp.v1.cert": (GRID, None, 5),
    "tailed-sdp.v2.cert": (TAILED, None, 5),
    "three-trees.v2.cert": (THREE, None, 5),
    "grid-branching.v3.cert": (grid_problem(12, 12), None, 10),
    "pinned.v3.cert": (grid_problem(12, 12), np.array([0, *[-1] * 142, 1], np.int8), 10),
    "swept.v4.cert": (WITH_CLIQUES, None, 3),
    "parts-trees.v5.cert": (replace(GRID, max_side=9), None, 10),
    "parts-branching.v5.cert": (replace(GRID, max_side=18), None, 6),
    "components-trees.v5.cert": (replace(GRID, max_side=4), None, 13),
    "skeletons.v6.cert": (grid_problem(12, 12), None, 10),
}
# The number of parts that a file is for, where that is not two sides. 0 is a limit on the components.
STORED_PARTS = {"parts-trees.v5.cert": 4, "parts-branching.v5.cert": 2, "components-trees.v5.cert": 0}
