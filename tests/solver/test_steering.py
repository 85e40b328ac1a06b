import numpy as np
import pytest

from balsep_cli import generate
from balsep_cli.solver.presets import PRESETS
from balsep_cli.solver.refine.candidate import Candidate
from balsep_cli.solver.refine.reduction import reduce_problem
from balsep_cli.solver.search.steering import Finding, Steering
from tests.solver.refine.support import problem_of

EVERY_STEP = {"edges": 1, "hubs": 1, "recut": 1, "overshoot": 1, "anneal": 1}
GRID, NETWORK = generate.grid(300, 300), generate.power_law(5000, 6)


def steered(graph, preset, *generations):
    """A steering that has seen these generations, each a dict of weights by step, and the best weight."""
    reduction = reduce_problem(problem_of(graph))
    best = graph.vertices // 3
    steering = Steering(PRESETS[preset], reduction, best, best)
    for generation in generations:
        findings = [
            Finding(step, Candidate(np.full(weight, 2), weight)) for step, weight in generation.items()
        ]
        lightest = min(findings, key=lambda finding: finding.candidate.weight)
        steering.learn(findings, lightest if lightest.candidate.weight < best else None)
        best = min(best, lightest.candidate.weight)
    return steering, best


@pytest.mark.parametrize(("idle", "is_settled"), [(2, False), (3, True)])
def test_the_search_ends_when_a_start_has_long_been_the_best(idle, is_settled):
    steering, best = steered(GRID, "default", {"sweep": 245, "edges": 300}, *[{"band": 245}] * idle)
    assert (steering.fitted(EVERY_STEP, best) == {}) == is_settled
    assert steering.scale_at(best) == steering.scale < 1


def test_a_large_graph_gets_more_steps_and_no_early_end_where_the_starts_are_far_off():
    steering, best = steered(GRID, "default", {"edges": 300}, *[{"band": 245}] * 6)
    assert not steering.is_settled(best)
    assert steering.scale < steering.scale_at(best) < 1


def test_fast_anneals_only_a_thick_separator_and_recuts_only_where_that_gains_little():
    def steps(*generations):
        steering, best = steered(GRID, "fast", *generations)
        return set(steering.fitted(EVERY_STEP, best))

    assert steps({"edges": 300}) == {"edges"}
    assert {"anneal", "recut"} <= steps({"edges": 5000}, {"anneal": 4990})
    assert "recut" not in steps({"edges": 5000}, {"anneal": 4500})


def test_annealing_takes_the_place_of_overshoots_on_a_scattered_separator():
    for weight, expected in (100, (1, 1)), (1000, (None, 2)):
        steering, best = steered(NETWORK, "default", {"hubs": weight})
        steps = steering.fitted(EVERY_STEP, best)
        assert (steps.get("overshoot"), steps["anneal"]) == expected
