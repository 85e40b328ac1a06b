"""The oracle's three kinds of feedback matrix N, each kept as the dual variables that define it."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Indices, Reals
from balsep_cli.solver.flow.decompose import Paths

Vectors = NDArray[np.float32]
# A weighted graph on the vertices, as each pair's two ends and its amount.
Pairs = tuple[Indices, Indices, Reals]


@dataclass(frozen=True, eq=False)
class SpreadFeedback:
    """N = -(α/n) I + z K_S. `members` is each vertex's share of S: its size over the mean, or 0."""

    kind: ClassVar[str] = "spread"
    z: float
    members: Reals


@dataclass(frozen=True, eq=False)
class FlowFeedback:
    """N = (α/n) I - L(D), where D joins the ends of paths whose units each carry `unit`."""

    kind: ClassVar[str] = "flow"
    paths: Paths
    unit: float

    @property
    def load(self) -> Reals:
        """The degrees of G^λ."""
        return self.paths.walks.load.astype(np.float64) * self.unit

    def pairs(self) -> Pairs:
        walks = self.paths.walks
        return walks.starts, walks.ends, walks.counts.astype(np.float64) * self.unit


@dataclass(frozen=True, eq=False)
class ChainFeedback:
    """N = (α/n) I + Σ f_p T_p, with each T_p as a sum over triangles (start, vertex, next vertex)."""

    kind: ClassVar[str] = "chain"
    triangles: Indices
    amount: float

    def pairs(self) -> Pairs:
        """The graph whose Laplacian is -Σ f_p T_p."""
        a, b, c = self.triangles.T
        amounts = np.repeat([self.amount, -self.amount, -self.amount], len(a))
        return np.concatenate([a, a, b]), np.concatenate([c, b, c]), amounts


Feedback = SpreadFeedback | FlowFeedback | ChainFeedback


def squared_distances(vectors: Vectors, tails: Indices, heads: Indices) -> NDArray[np.float32]:
    gaps = vectors.take(tails, axis=0) - vectors.take(heads, axis=0)
    squares: NDArray[np.float32] = np.einsum("ij,ij->i", gaps, gaps)
    return squares
