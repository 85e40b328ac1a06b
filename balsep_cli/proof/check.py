"""Recompute a lower bound from evidence and the problem alone."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from balsep_cli.arrays import Labels
from balsep_cli.errors import InputError
from balsep_cli.problem import Problem
from balsep_cli.proof.branching import FlowSource, check_branching
from balsep_cli.proof.certificate import MEND, CertificateError, open_certificate
from balsep_cli.proof.evidence import Curve, Evidence
from balsep_cli.proof.local_trees import check_local_trees
from balsep_cli.proof.pieces import cheapest_losses, piece_problems, split_pieces
from balsep_cli.proof.pins import Unpinned
from balsep_cli.proof.trees import check_trees
from balsep_cli.proof.trivial import trivial_curve
from balsep_cli.proof.two_sides import two_sided


@dataclass(frozen=True)
class Verdict:
    """No valid separator weighs less than `lower_bound`. `method` says how that was checked."""

    lower_bound: int
    kind: str
    method: str


def check_certificate(
    path: str | os.PathLike[str],
    problem: Problem,
    flows: FlowSource | None = None,
    pins: Labels | None = None,
    parts: int | None = None,
) -> Verdict:
    """Raises `CertificateError` for a file that is damaged, too large or for another problem.

    For many parts, `parts` is their number, or 0 for components, and `max_side` the most that one can hold.
    """
    try:
        with open_certificate(path, problem, pins, parts) as evidence:
            if parts is not None:
                return _check_many_parts(problem, parts, evidence, flows)
            if evidence.is_pinned and pins is not None:
                problem = Unpinned(problem, pins).problem
            return check_evidence(problem, evidence, flows=flows)
    except InputError as error:
        kind = type(error) if isinstance(error, CertificateError) else CertificateError
        raise kind(error.cause, error.mend or MEND, os.fspath(path)) from None


def _check_many_parts(
    problem: Problem, parts: int, evidence: Evidence, flows: FlowSource | None = None
) -> Verdict:
    if evidence.kind == "trees" and "roots" in evidence.arrays:
        bound, method = check_local_trees(problem, parts, evidence.arrays)
        return Verdict(bound, evidence.kind, method)
    verdict = check_evidence(two_sided(problem, parts), evidence, flows=flows)
    return replace(verdict, method=f"the parts as two sides; {verdict.method}")


def check_evidence(
    problem: Problem,
    evidence: Evidence,
    poll: Callable[[], None] = lambda: None,
    flows: FlowSource | None = None,
) -> Verdict:
    """Raises `InputError` for bad evidence. An SDP check calls `poll` often, which may raise to end it.

    A branching tree needs `flows`.
    """
    if evidence.kind == "branching":
        if flows is None:
            raise TypeError("a branching tree cannot be checked without a source of flows")
        bound, method = check_branching(problem, evidence, flows)
        return Verdict(bound, evidence.kind, method)
    if "piece_of" not in evidence.arrays:
        curve, method = _check_whole(problem, evidence, poll)
        return Verdict(curve(problem.max_side), evidence.kind, method)
    piece_of, parts = split_pieces(problem, evidence)
    pieces, delta = piece_problems(problem, piece_of)
    curves, methods = zip(*map(partial(_check_whole, poll=poll), pieces, parts), strict=True)
    bound = cheapest_losses(
        [(piece.total_size, curve) for piece, curve in zip(pieces, curves, strict=True)], delta
    )
    return Verdict(bound, evidence.kind, f"{len(pieces)} components; in the first, {methods[0]}")


def _check_whole(problem: Problem, evidence: Evidence, poll: Callable[[], None]) -> tuple[Curve, str]:
    if evidence.kind == "sdp":
        from balsep_cli.proof.sdp import check_sdp  # Imported late: it needs SciPy.

        return check_sdp(problem, evidence.arrays, poll)
    if evidence.kind == "trees":
        return check_trees(problem, evidence.arrays)
    if evidence.arrays:
        raise CertificateError("a trivial certificate holds no arrays, and this one does")
    return trivial_curve(problem), "sizes, degrees and components, in integers"
