"""From the feedback so far to one short vector for each vertex: X ∝ exp(η Σ N), sketched."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.row_blocks import RowBlocks
from balsep_cli.solver.mmwu import tuning
from balsep_cli.solver.mmwu.dual import Dual, edge_factor, edge_graph, edge_shares
from balsep_cli.solver.mmwu.feedback import Vectors
from balsep_cli.solver.mmwu.landmarks import landmark_coordinates
from balsep_cli.solver.mmwu.sketch import sketch_exponential
from balsep_cli.solver.runtime.run import Run


class AdaptiveEmbedding:
    """The rows of exp(-t D⁻¹(L(H) - diag(y))) · start, each of length 1 and with a mean near 0.

    D holds the degrees of H, which includes the graph's own edges. Dividing by it keeps the series short
    beside hubs and heavy vertices. `start` is Gaussian noise plus a random view of the landmark coordinates.
    """

    def __init__(self, problem: Problem, weights: Reals, rng: np.random.Generator, run: Run) -> None:
        self._problem, self._weights, self._rng, self._run = problem, weights, rng, run
        self._shares = (problem.sizes / problem.total_size).astype(np.float32)
        self._coordinates = landmark_coordinates(problem, rng)
        self._y: Reals = np.zeros(problem.n)  # In units of D.
        self._quotient = 0.0

    def __call__(self, dual: Dual, gaussian: Vectors) -> Vectors:
        graph = edge_graph(self._problem, edge_shares(self._problem, self._weights))
        graph.data *= edge_factor(dual, float(graph.data.sum()))
        graph = graph + dual.graph()
        degrees: Reals = graph.sum(axis=1).astype(np.float64)
        mass: Reals = abs(graph).sum(axis=1).astype(np.float64) if dual.chains else degrees.copy()
        step = tuning.SHARPNESS / max(self._quotient, tuning.SHARPNESS / tuning.MAX_STEP)
        # Chaining's negative entries could lift the exponent without limit, so their rows get more mass.
        mass += (mass - degrees) * (step / tuning.SHARPNESS) + (0.01 * mass.mean() or 1.0)
        view = self._rng.standard_normal((self._coordinates.shape[1], gaussian.shape[1]), dtype=np.float32)
        start = gaussian * np.sqrt(mass.mean() / mass).astype(np.float32)[:, None]
        start += np.einsum("ik,kj->ij", self._coordinates, view)
        vectors = self._sketch(graph, degrees, mass, step, start)
        self._even_out(_normalise(vectors), step)
        # The limit of the spreading feedback: with the mean at 0, the vectors lie as far apart as they can.
        for _ in range(tuning.CENTRINGS):
            vectors -= self._mean(vectors)
            _normalise(vectors)
        energy = degrees.sum() - np.einsum("ij,ij->", graph @ vectors, vectors, dtype=np.float64)
        self._quotient = float(np.clip(energy / mass.sum(), 0, 1))
        return vectors

    def _sketch(
        self, graph: "csr_array[np.float32]", degrees: Reals, mass: Reals, step: float, start: Vectors
    ) -> Vectors:
        lowest, highest = tuning.SPECTRUM_START * self._quotient, 2 - self._y.min()
        middle, radius = (highest + lowest) / 2, (highest - lowest) / 2
        matrix = graph + diags_array(((middle + self._y) * mass - degrees).astype(np.float32), format="csr")
        matrix.data /= np.repeat((mass * radius).astype(np.float32), np.diff(matrix.indptr))
        blocks = RowBlocks(matrix, self._run.threads)
        del matrix
        # Orthogonal to the sizes, in the inner product that makes D⁻¹ L(H) symmetric.
        along = self._shares / mass
        along = (along / (along * self._shares).sum()).astype(np.float32)

        def centred(block: Vectors) -> Vectors:
            block -= np.einsum("i,j->ij", along, self._mean(block))
            return block

        def multiply(block: Vectors) -> Vectors:
            self._run.stop.check()
            return centred(blocks @ block)

        return sketch_exponential(multiply, step * radius, centred(start), tuning.TOLERANCE)

    def _mean(self, vectors: Vectors) -> Vectors:
        # einsum, as BLAS would round differently with another number of threads.
        mean: Vectors = np.einsum("i,ij->j", self._shares, vectors)
        return mean

    def _even_out(self, squares: Reals, step: float) -> None:
        """diag(y) feedback against long rows, or a small, loose piece would take up the whole trace."""
        excess = np.log(squares)
        excess = np.clip(excess - (excess * self._shares).sum(), -2, 2)
        limit = tuning.SHARPNESS / step  # So that no row can grow by more than exp(SHARPNESS).
        self._y = np.clip(tuning.MEMORY * self._y - tuning.EVENING * excess / (2 * step), -limit, limit)


def _normalise(vectors: Vectors) -> Reals:
    """Give each row length 1, in place, and return the squares of the lengths that they had."""
    squares: Reals = np.einsum("ij,ij->i", vectors, vectors, dtype=np.float64) + 1e-60
    vectors /= np.sqrt(squares).astype(np.float32)[:, None]
    return squares
