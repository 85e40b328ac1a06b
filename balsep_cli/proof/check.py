"""Recompute a lower bound from evidence and the problem alone."""

import os
from collections.abc import Callable
from dataclasses import dataclass

from balsep_cli.errors import InputError
from balsep_cli.problem import Problem
from balsep_cli.proof.certificate import MEND, CertificateError, read_certificate
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.trees import check_trees
from balsep_cli.proof.trivial import check_trivial


@dataclass(frozen=True)
class Verdict:
    """No valid separator weighs less than `lower_bound`. `method` says how that was checked."""

    lower_bound: int
    kind: str
    method: str


def check_certificate(path: str | os.PathLike[str], problem: Problem) -> Verdict:
    """Raises `CertificateError` for a file that is damaged, too large or for another problem."""
    try:
        return check_evidence(problem, read_certificate(path, problem))
    except InputError as error:
        raise CertificateError(error.cause, error.mend or MEND, os.fspath(path)) from None


def check_evidence(problem: Problem, evidence: Evidence, poll: Callable[[], None] = lambda: None) -> Verdict:
    """Raises `InputError` for bad evidence. An SDP check calls `poll` often, which may raise to end it."""
    if evidence.kind == "sdp":
        from balsep_cli.proof.sdp import check_sdp  # Imported late: it needs SciPy.

        bound, method = check_sdp(problem, evidence.arrays, poll)
    elif evidence.kind == "trees":
        bound, method = check_trees(problem, evidence.arrays)
    elif evidence.arrays:
        raise CertificateError("a trivial certificate holds no arrays, and this one does")
    else:
        bound, method = check_trivial(problem), "sizes, degrees and components, in integers"
    return Verdict(bound, evidence.kind, method)
