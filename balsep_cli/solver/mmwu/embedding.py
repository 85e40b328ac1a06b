"""From the feedback so far to one short vector for each vertex: X ∝ exp(η Σ N), sketched."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.mmwu.dual import Dual, edge_graph, edge_shares
from balsep_cli.solver.mmwu.feedback import Vectors
from balsep_cli.solver.mmwu.sketch import sketch_exponential
from balsep_cli.solver.runtime.stop import Stop

# The step, in units of the last embedding's Rayleigh quotient. Sharper embeddings cost more products.
SHARPNESS = 5.0
# The longest step. On a disconnected graph the quotient falls to zero, and the series would never end.
MAX_STEP = 300.0
# The series is fitted from this share of the quotient upwards, which is about where the spectrum starts.
SPECTRUM_START = 0.7
# The share of the rows' unevenness that diag(y) takes out in a round, and the share of y that is kept.
EVENING, MEMORY = 0.5, 0.9


def literal_embedding(dual: Dual, eta: float, gaussian: Vectors) -> Vectors:
    """The rows of exp(η Σ N / 2) · gaussian, scaled to trace n."""
    graph, spreads = dual.graph(), dual.spreads.values()
    degrees: Reals = graph.sum(axis=1)
    diagonal = sum((spread.z * spread.members.sum() * spread.members for spread in spreads), -degrees)
    # Gershgorin's bounds for -L(H), and K_S lies between 0 and its diagonal term.
    radii: Reals = abs(graph).sum(axis=1)
    lowest, highest = (-degrees - radii).min(), (diagonal + radii).max() + 1e-9
    middle, radius = (highest + lowest) / 2, (highest - lowest) / 2

    def multiply(block: Vectors) -> Vectors:
        product = graph @ block + (diagonal - middle)[:, None] * block
        for spread in spreads:
            product -= spread.z * np.outer(spread.members, spread.members @ block)
        return np.asarray(product / radius, dtype=np.float32)

    vectors = sketch_exponential(multiply, eta * radius / 2, gaussian, tolerance=1e-7)
    vectors *= np.sqrt(len(vectors) / np.square(vectors).sum())
    return vectors


class AdaptiveEmbedding:
    """The rows of exp(-t D⁻¹(L(H) - diag(y))) · gaussian, each of length 1, with D the degrees of H.

    H includes the graph's own edges. The mean vector is projected out, which is the limit of the
    spreading feedback, and dividing by D keeps the series short beside hubs and heavy vertices.
    """

    def __init__(self, problem: Problem, stop: Stop) -> None:
        self._problem, self._sizes, self._stop = problem, problem.sizes, stop
        self._y: Reals = np.zeros(problem.n)  # In units of D.
        self._quotient = 0.0

    def __call__(self, dual: Dual, weights: Reals, gaussian: Vectors) -> Vectors:
        graph = dual.graph() + edge_graph(self._problem, edge_shares(self._problem, weights))
        degrees: Reals = graph.sum(axis=1)
        mass: Reals = abs(graph).sum(axis=1)
        step = SHARPNESS / max(self._quotient, SHARPNESS / MAX_STEP)
        # Chaining's negative entries could lift the exponent without limit, so their rows get more mass.
        mass += (mass - degrees) * (step / SHARPNESS) + (0.01 * mass.mean() or 1.0)
        vectors = self._sketch(graph, degrees, mass, step, gaussian)
        squares = np.einsum("ij,ij->i", vectors, vectors, dtype=np.float64) + 1e-60
        vectors /= np.sqrt(squares).astype(np.float32)[:, None]
        energy = degrees.sum() - np.einsum("ij,ij->", graph @ vectors, vectors)
        self._quotient = float(np.clip(energy / mass.sum(), 0, 1))
        self._even_out(squares, step)
        return vectors

    def _sketch(
        self, graph: "csr_array[np.float64]", degrees: Reals, mass: Reals, step: float, gaussian: Vectors
    ) -> Vectors:
        lowest, highest = SPECTRUM_START * self._quotient, 2 - self._y.min()
        middle, radius = (highest + lowest) / 2, (highest - lowest) / 2
        matrix = graph + diags_array((middle + self._y) * mass - degrees, format="csr")
        matrix.data /= np.repeat(mass * radius, np.diff(matrix.indptr))
        single = matrix.astype(np.float32)
        shares = (self._sizes / self._sizes.sum()).astype(np.float32)
        # Orthogonal to the sizes, in the inner product that makes D⁻¹ L(H) symmetric.
        along = shares / mass
        along = (along / (along * shares).sum()).astype(np.float32)

        def centred(block: Vectors) -> Vectors:
            # einsum, as BLAS would round differently with another number of threads.
            block -= np.einsum("i,j->ij", along, np.einsum("i,ij->j", shares, block))
            return block

        def multiply(block: Vectors) -> Vectors:
            self._stop.check()
            return centred(single @ block)

        start = gaussian * np.sqrt(mass.mean() / mass).astype(np.float32)[:, None]
        return sketch_exponential(multiply, step * radius, centred(start), tolerance=1e-3)

    def _even_out(self, squares: Reals, step: float) -> None:
        """diag(y) feedback against long rows, or a small, loose piece would take up the whole trace."""
        excess = np.log(squares)
        excess = np.clip(excess - np.average(excess, weights=self._sizes), -2, 2)
        limit = SHARPNESS / step  # So that no row can grow by more than exp(SHARPNESS).
        self._y = np.clip(MEMORY * self._y - EVENING * excess / (2 * step), -limit, limit)
