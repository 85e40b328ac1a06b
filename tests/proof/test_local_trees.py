"""The bounds for many parts: hand-written trees, and certificates that are offered for the wrong problem."""

from dataclasses import replace

import numpy as np
import pytest

from balsep_cli.proof.branching import FlowSource
from balsep_cli.proof.certificate import CertificateError
from balsep_cli.proof.check import check_certificate
from balsep_cli.proof.local_trees import check_local_trees
from balsep_cli.proof.two_sides import two_sided
from balsep_cli.solver.branch.network import find_flows
from tests.proof.stored import GRID, STORED, STORED_FILES, STORED_PARTS
from tests.support import problem_from_edges


def path(n, limit):
    return replace(problem_from_edges(n, [(v, v + 1) for v in range(n - 1)]), max_side=limit)


def stretches(n, limit, length):
    """Disjoint stretches of a path, each as a tree from its first vertex."""
    arcs = []
    for first in (firsts := range(0, n - length + 1, length)):
        last = first + length - 1
        bits = [u == v + 1 <= last for v in range(first, last + 1) for u in (v - 1, v + 1) if 0 <= u < n]
        arcs.append(np.packbits(bits, bitorder="little"))
    return {
        "order": np.arange(n, dtype=np.int32),
        "limit": np.array([limit]),
        "roots": np.array([[first, 1] for first in firsts]),
        "arcs": np.concatenate(arcs),
    }


def test_each_stretch_that_is_too_long_needs_a_vertex():
    assert check_local_trees(path(40, 4), 0, stretches(40, 4, 5))[0] == 8


def test_trees_for_a_lower_limit_count_only_as_far_as_a_separator_earns_it():
    """Each stretch of 13 has a cap of 4 at the limit 9, and needs 3 of that at the limit 10."""
    arrays = stretches(1300, 9, 13)
    assert check_local_trees(path(1300, 10), 0, arrays)[0] == 75
    assert check_local_trees(path(1300, 10), 76, arrays)[0] == 75
    assert check_local_trees(path(1300, 10), 75, arrays)[0] == 100


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"limit": np.array([5])}, "limit .* out of range"),
        ({"limit": np.array([-1])}, "limit .* out of range"),
        ({"roots": np.array([[10, 1], [5, 1]])}, "out of range"),
        ({"roots": np.array([[0, 2**62], [5, 2**62]])}, "too large"),
        ({"roots": np.array([[0, 1]])}, "bytes after the last"),
        ({"arcs": np.array([0b1010101], np.uint8)}, "end early"),
        ({"arcs": np.array([0b111, 0], np.uint8)}, "two parents"),
        ({"arcs": np.zeros(2, np.uint8)}, "too small"),
        ({"order": np.zeros(10, np.int32)}, "distinct"),
    ],
)
def test_false_trees_are_refused(change, message):
    with pytest.raises(CertificateError, match=message):
        check_local_trees(path(10, 4), 0, stretches(10, 4, 5) | change)


@pytest.mark.parametrize(
    ("parts", "limit", "side"), [(2, 18, 18), (3, 12, 24), (5, 8, 24), (0, 5, 20), (0, 36, 36)]
)
def test_the_limit_on_two_sides(parts, limit, side):
    assert two_sided(replace(GRID, max_side=limit), parts).max_side == side


@pytest.mark.parametrize(
    ("name", "bound"),
    [("parts-trees.v5.cert", 7), ("parts-branching.v5.cert", 6), ("components-trees.v5.cert", 10)],
)
def test_files_of_version_5_are_accepted_for_their_own_problem_alone(name, bound):
    problem, own, flows = STORED_FILES[name][0], STORED_PARTS[name], FlowSource(find_flows)
    assert check_certificate(STORED / name, problem, flows, parts=own).lower_bound == bound
    for other in {None, 0, 2, 4} - {own}:
        with pytest.raises(CertificateError, match=r"is for .*, not"):
            check_certificate(STORED / name, problem, flows, parts=other)
    with pytest.raises(CertificateError, match="another balance limit"):
        check_certificate(STORED / name, replace(problem, max_side=problem.max_side + 1), flows, parts=own)


def test_a_certificate_for_two_sides_is_refused_for_many_parts():
    with pytest.raises(CertificateError, match="is for two sides, not a limit on the components"):
        check_certificate(STORED / "grid-trees.v1.cert", GRID, parts=0)
