"""The oracle: the spreading case, then Matching(u) in one direction after another, then chaining."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from balsep_cli.arrays import Reals
from balsep_cli.problem import Problem
from balsep_cli.solver.mmwu.chaining import Chaining
from balsep_cli.solver.mmwu.constants import Constants, balance, xi
from balsep_cli.solver.mmwu.dual import marginal_ratio
from balsep_cli.solver.mmwu.feedback import Feedback, SpreadFeedback, Vectors
from balsep_cli.solver.mmwu.matching import Matching, Outcome

# A vertex keeps its whole capacity up to this share of the marginal load, and never less than the floor.
FREE_LOAD, CAPACITY_FLOOR = 0.5, 0.03


@dataclass(frozen=True, eq=False)
class Answer:
    """`met` says that the feedback supports α. Where it does not, the paper's algorithm outputs Fail."""

    feedback: list[Feedback]
    met: bool
    outcomes: list[Outcome]


@dataclass(frozen=True, eq=False)
class Oracle:
    """`report` is called after each flow."""

    problem: Problem
    constants: Constants
    matching: Matching
    rng: np.random.Generator
    report: Callable[[], None]

    def __call__(self, vectors: Vectors, alpha: float, weights: Reals, load: Reals) -> Answer:
        """`load` is what earlier flows have put on each vertex."""
        constants = self.constants
        short = np.einsum("ij,ij->i", vectors, vectors) * balance(self.problem) <= 4
        sizes = (self.problem.sizes * short).astype(np.float64)
        if spread := self._spreading(vectors, sizes, alpha):
            return Answer([spread], True, [])
        chaining = Chaining(vectors, constants, self.rng)
        outcomes: list[Outcome] = []
        while len(outcomes) < constants.directions and not chaining.enough:
            capacities = self._uncongested(weights, load, alpha)
            outcome = self.matching(chaining.next_direction(), vectors, sizes, capacities, alpha)
            outcomes.append(outcome)
            self.report()
            if outcome.kind != "matching" and not constants.keep_flows:
                break
            chaining.extend(outcome.matched)
            load = load + outcome.feedback.load
        kept = [outcome for outcome in outcomes if constants.keep_flows or outcome.kind == "flow"]
        feedback: list[Feedback] = [outcome.feedback for outcome in kept]
        if (chaining.enough or constants.keep_flows) and (chain := chaining.feedback(alpha)):
            feedback.append(chain)
        mostly_cuts = 2 * sum(outcome.kind == "cut" for outcome in kept) > len(kept)
        return Answer(feedback, bool(feedback) and not mostly_cuts, outcomes)

    def _spreading(self, vectors: Vectors, sizes: Reals, alpha: float) -> SpreadFeedback | None:
        """The easy case: the short vectors, which are the set S, lie too close together."""
        members = sizes * (self.problem.n / self.problem.total_size)
        centre = np.einsum("i,ij->j", members, vectors)
        spread = members.sum() * np.einsum("i,ij,ij->", members, vectors, vectors) - np.square(centre).sum()
        needed = xi(self.problem) * self.problem.n**2
        return SpreadFeedback(2 * alpha / needed, members) if spread < needed / 4 else None

    def _uncongested(self, weights: Reals, load: Reals, alpha: float) -> Reals:
        """Less capacity for the vertices with the most load, since those alone decide the bound."""
        price = self.constants.congestion_price
        marginal = marginal_ratio(load, weights, alpha) if price else 0.0
        if not marginal:
            return weights
        relative = np.divide(load, weights * marginal, out=np.zeros_like(load), where=weights > 0)
        shares: Reals = np.clip(np.exp(price * (FREE_LOAD - relative)), CAPACITY_FLOOR, 1)
        return weights * shares
