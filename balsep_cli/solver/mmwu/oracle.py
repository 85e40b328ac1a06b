"""The oracle: the spreading case, then Matching(u) in one direction after another, then chaining."""

from copy import copy
from dataclasses import dataclass
from functools import partial

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.settings import EngineName
from balsep_cli.solver.flow.choice import make_engine
from balsep_cli.solver.mmwu import tuning
from balsep_cli.solver.mmwu.chaining import Chaining
from balsep_cli.solver.mmwu.dual import marginal_ratio
from balsep_cli.solver.mmwu.feedback import Feedback, SpreadFeedback, Vectors
from balsep_cli.solver.mmwu.matching import Matching, MatchingOutcome
from balsep_cli.solver.mmwu.tuning import Constants, balance, xi
from balsep_cli.solver.runtime.run import Run

# Added to the vectors' spread in every direction, so that vectors on one line still give two directions.
FLAT_SPREAD = 1e-6


@dataclass(frozen=True, eq=False)
class Answer:
    """`met` says that the feedback supports α. Where it does not, the paper's algorithm outputs Fail."""

    feedback: list[Feedback]
    met: bool
    outcomes: list[MatchingOutcome]


class Oracle:
    def __init__(self, problem: Problem, constants: Constants, rng: np.random.Generator, run: Run) -> None:
        self.problem, self.constants, self._rng, self._run = problem, constants, rng, run
        self._lanes: list[Matching] = []

    def use(self, engine: EngineName, is_lean: bool = False) -> None:
        """Run the flows from now on with this engine. A lean round begins with one flow."""
        problem, constants, stop = self.problem, self.constants, self._run.stop
        lanes = 1 if is_lean else max(constants.side_by_side, 1)
        if len(self._lanes) != lanes or self._lanes[0].engine.name != engine:
            first = Matching(problem, constants, make_engine(engine, problem.indptr, problem.indices, stop))
            self._lanes = [copy(first) for _ in range(lanes)]

    def release(self) -> None:
        self._lanes = []

    def __call__(self, vectors: Vectors, alpha: float, weights: Reals, load: Reals) -> Answer:
        """`load` is what earlier flows have put on each vertex."""
        constants = self.constants
        short = np.einsum("ij,ij->i", vectors, vectors) * balance(self.problem) <= 4
        sizes = (self.problem.sizes * short).astype(np.float64)
        if constants.spreading and (spread := self._spreading(vectors, sizes, alpha)):
            return Answer([spread], True, [])
        rest = vectors, sizes, self._uncongested(weights, load, alpha), alpha
        pairs = zip(self._lanes, self._directions(vectors, sizes), strict=False)
        outcomes = self._run.threads.map([partial(matching, u, *rest) for matching, u in pairs])
        # As in the paper, chains are tried only for as long as no flow has ended at line 5 or 7.
        chaining = Chaining(vectors, constants, self._rng)
        while (
            all(outcome.kind == "matching" for outcome in outcomes)
            and len(outcomes) < constants.directions
            and not chaining.enough
        ):
            outcomes.append(self._lanes[0](chaining.next_direction(), *rest))
            chaining.extend(outcomes[-1].matched)
        kept = [outcome for outcome in outcomes if constants.keep_flows or outcome.kind == "flow"]
        feedback: list[Feedback] = [outcome.feedback for outcome in kept]
        if (chaining.enough or constants.keep_flows) and (chain := chaining.feedback(alpha)):
            feedback.append(chain)
        short_of_demand = sum(outcome.routed for outcome in kept) < constants.shortfall * len(kept)
        return Answer(feedback, bool(feedback) and not short_of_demand, outcomes)

    def _directions(self, vectors: Vectors, sizes: Reals) -> list[Reals]:
        """Random directions that lean to where the vectors spread most, with unrelated projections."""
        spread = np.einsum("i,ij,ik->jk", sizes / max(sizes.sum(), 1), vectors, vectors)
        spread += FLAT_SPREAD * np.eye(len(spread))
        directions: list[Reals] = []
        for _ in range(self.constants.side_by_side):
            u = spread @ self._rng.standard_normal(len(spread))
            for other in directions:
                u -= other * (other @ spread @ u) / (other @ spread @ other)
            directions.append(u * np.sqrt(len(u) / (u @ u)))
        return directions

    def _spreading(self, vectors: Vectors, sizes: Reals, alpha: float) -> SpreadFeedback | None:
        """The easy case: the short vectors, which are the set S, lie too close together."""
        members = sizes * (self.problem.n / self.problem.total_size)
        centre = np.einsum("i,ij->j", members, vectors)
        spread = members.sum() * np.einsum("i,ij,ij->", members, vectors, vectors) - np.square(centre).sum()
        needed = xi(self.problem) * self.problem.n**2
        return SpreadFeedback(2 * alpha / needed, members) if spread < needed / 4 else None

    def _uncongested(self, weights: Reals, load: Reals, alpha: float) -> Reals:
        """Less capacity for the vertices with the most load, since those alone decide the bound."""
        penalty = self.constants.congestion_penalty
        marginal = marginal_ratio(load, weights, alpha) if penalty else 0.0
        if not marginal:
            return weights
        relative = np.divide(load, weights * marginal, out=np.zeros_like(load), where=weights > 0)
        shares: Reals = np.clip(np.exp(penalty * (tuning.FREE_LOAD - relative)), tuning.CAPACITY_FLOOR, 1)
        return weights * shares
