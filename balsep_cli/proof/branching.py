"""Check a branching certificate: every claim of its tree, with flows from code that is not trusted."""

import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.core.threads import Threads
from balsep_cli.problem import Problem
from balsep_cli.proof.branch_tree import FREE, Claim, Rules, Words
from balsep_cli.proof.cases import case_problem, covers, rest_of
from balsep_cli.proof.certificate import CertificateError
from balsep_cli.proof.cover import round_up
from balsep_cli.proof.evidence import Evidence
from balsep_cli.proof.minor import contract
from balsep_cli.proof.sweep import outcomes

LAYOUT = {"groups": ("int32", 1), "terms": ("int64", 1), "tree": ("int64", 1)}
SWEPT_LAYOUT = LAYOUT | {"swept": ("int32", 1), "cases": ("int64", 2)}
# With fewer arcs, a flow is done sooner than a thread can hand over to another.
THREADED_ARCS = 2000


@dataclass(frozen=True)
class FlowSource:
    """Any max-flow code. `make` is called on each of the threads, and gives what finds a claim's flow."""

    make: Callable[[Rules], Callable[[Claim], Amounts]]
    threads: int = 1


def check_branching(problem: Problem, evidence: Evidence, flows: FlowSource) -> tuple[int, str]:
    arrays = evidence.arrays
    if {name: (array.dtype.name, array.ndim) for name, array in arrays.items()} not in (LAYOUT, SWEPT_LAYOUT):
        raise CertificateError("the certificate does not hold the arrays of a branching tree")
    groups, terms, cases = arrays["groups"], arrays["terms"].tolist(), arrays.get("cases")
    has_terms = len(terms) == 3 if cases is None else (len(terms), cases.shape[1]) == (1, 5)
    if len(groups) != problem.n or not has_terms or not 0 <= groups.max(initial=-1) < problem.n:
        raise CertificateError("the certificate's branching tree does not have this graph's shape")
    minor, words = contract(problem, groups), Words(arrays["tree"], evidence.rest_of_tree)
    bound = _bound_above(terms[0], minor)
    if cases is None:
        method = f"a branching tree of {_check_tree(minor, terms, words, flows):,} cases"
    else:
        method = _check_cases(minor, arrays["swept"], cases, terms[0], words, flows)
    words.end()
    return bound, f"{method}, in integers"


def _bound_above(ceiling: int, problem: Problem) -> int:
    if not 0 <= ceiling < int(problem.costs.sum()):
        raise CertificateError("the weight that the certificate rules out is out of range")
    return round_up(Fraction(ceiling + 1), problem.costs)


def _check_cases(
    problem: Problem, swept: Indices, cases: Amounts, ceiling: int, words: Words, flows: FlowSource
) -> str:
    found, rest, proven, count = outcomes(problem, swept, ceiling), rest_of(problem, swept), [], 0
    for larger, smaller, *terms in cases.tolist():
        case = case_problem(rest, larger, smaller)
        proven.append((larger, smaller, _bound_above(terms[0], case)))
        count += _check_tree(case, terms, words, flows)
    if not covers(proven, found, ceiling):
        raise CertificateError("the certificate's cases miss a way to share out its components")
    method = f"every way to share out {len(swept):,} vertices of small components"
    return method + (f", and branching trees of {count:,} cases" if count else "")


def _check_tree(problem: Problem, terms: list[int], words: Words, flows: FlowSource) -> int:
    ceiling, scale, shift = terms
    rules = Rules(problem, scale, shift)
    return _check_all(rules, rules.claims(words, ceiling, np.full(problem.n, FREE, np.int8)), flows)


def _check_all(rules: Rules, claims: Iterator[Claim], flows: FlowSource) -> int:
    """The number of claims. It is returned only if all hold."""
    turn, abandoned = threading.Lock(), threading.Event()

    def work() -> int:
        find_flow, count = flows.make(rules), 0
        try:
            while not abandoned.is_set():
                with turn:
                    if (claim := next(claims, None)) is None:
                        break
                rules.check(claim, find_flow)
                count += 1
        except BaseException:
            abandoned.set()
            raise
        return count

    with closing(Threads(flows.threads if len(rules.problem.indices) >= THREADED_ARCS else 1)) as threads:
        return sum(threads.map([work] * threads.count))
