"""`verify`: the check of any tool's partition, and of a certificate. Trusts nothing of the solver."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from balsep_cli.api.convert import FilePath, PerVertex, as_graph, as_labels
from balsep_cli.api.limits import measure_of, parse_limits
from balsep_cli.api.measure import Measure
from balsep_cli.api.result import Result, Weight
from balsep_cli.api.settings import usable_cores
from balsep_cli.api.sides import with_sides
from balsep_cli.arrays import AnyLabels
from balsep_cli.errors import InputError, Message, Option, errors_in_keywords, in_keywords
from balsep_cli.formats.options import TableOptions
from balsep_cli.formats.vertices.partition_files import read_partition_or_separator
from balsep_cli.graph import Graph
from balsep_cli.many_parts import ManyParts
from balsep_cli.partition import Balance, BalanceBy, Number, make_problem

if TYPE_CHECKING:
    from balsep_cli.api.parts_measure import PartsMeasure
    from balsep_cli.proof.check import Verdict

# Enough decimal places of c to reach any limit, up to the largest total weight.
_BALANCE_DECIMALS = 18


@dataclass(frozen=True)
class Verification:
    """`valid` means that `faults` is empty: the partition holds, and so does the certificate, if given.

    `lower_bound`, `bound_source` and `bound_method` are None without an accepted certificate. The last five
    fields are for many parts, as in `Result`.
    """

    valid: bool
    partition_valid: bool
    faults: tuple[str, ...]
    weight: Weight
    size: int
    sides: tuple[Weight, ...]
    max_side: Weight
    lower_bound: Weight | None
    bound_source: str | None
    bound_method: str | None
    optimal: bool
    warnings: tuple[str, ...]
    parts: int | None = None
    max_component: Weight | None = None
    components_left: int | None = None
    empty_parts: int | None = None
    disconnected_parts: int | None = None

    def __bool__(self) -> bool:
        return self.valid


def verify(
    graph: Any,
    partition: FilePath | Result | PerVertex,
    *,
    certificate: FilePath | None = None,
    parts: int | None = None,
    max_component: Number | None = None,
    balance: Number | None = None,
    imbalance: Number | None = None,
    balance_by: BalanceBy = "count",
    pin: FilePath | PerVertex | None = None,
    format: str | None = None,
    weights: FilePath | PerVertex | None = None,
    weight_attr: str | None = None,
    unweighted: bool = False,
    columns: str | Sequence[str | int] | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
) -> Verification:
    """Check a partition (a file, a result, labels in vertex order or a mapping from ids) against a graph.

    The file may also list only the separator's ids. The graph and the options are as for `solve`. With
    `certificate`, the lower bound is recomputed from that file. A wrong partition or a refused certificate
    is a fault in the answer; input that cannot be read raises InputError.
    """
    with errors_in_keywords():
        limit, many = parse_limits(locals())
        table = TableOptions.parse(columns, header, delimiter)
        graph = as_graph(graph, format, weights, weight_attr, unweighted, table)
        found = verification(graph, partition, certificate, limit, pin, many)
    return replace(found, faults=tuple(map(in_keywords, found.faults)))


def verification(
    graph: Graph,
    partition: FilePath | Result | PerVertex,
    certificate: FilePath | None,
    balance: Balance,
    pin: FilePath | PerVertex | None = None,
    many: ManyParts | None = None,
) -> Verification:
    measure = measure_of(graph, balance, many, pin)
    answer = measure.of(_labels(measure, partition))
    faults, verdict = list(answer.faults), None
    if certificate is not None:
        _check_readable(certificate)
        try:
            verdict = _checked(certificate, measure)
        except InputError as error:
            faults.append(Message("the certificate is refused: {}", error.message))
    proven = verdict and measure.least_amount(verdict.lower_bound)
    return Verification(
        valid=not faults,
        partition_valid=not answer.faults,
        faults=tuple(faults),
        weight=answer.weight,
        size=answer.size,
        sides=answer.sides,
        max_side=answer.max_side,
        lower_bound=measure.lower_bound(verdict.lower_bound) if verdict else None,
        bound_source=verdict.kind if verdict else None,
        bound_method=verdict.method if verdict else None,
        optimal=not answer.faults and proven == answer.amount,
        warnings=tuple(measure.warnings),
        **answer.many,
    )


def _labels(measure: "Measure | PartsMeasure", partition: FilePath | Result | PerVertex) -> AnyLabels:
    if not isinstance(partition, str | os.PathLike):
        return as_labels(measure.graph, partition, measure.warnings, measure.labelling)
    found = read_partition_or_separator(partition, measure.graph, measure.warnings, measure.labelling)
    if found.dtype != bool:
        return found
    return with_sides(measure, found) if isinstance(measure, Measure) else measure.from_separator(found)


def _checked(certificate: FilePath, measure: "Measure | PartsMeasure") -> "Verdict":
    from balsep_cli.proof.branching import FlowSource
    from balsep_cli.proof.certificate import OtherLimitError, certified_limit
    from balsep_cli.proof.check import check_certificate
    from balsep_cli.solver.branch.network import find_flows

    flows = FlowSource(find_flows, usable_cores())
    if not isinstance(measure, Measure):
        return check_certificate(certificate, measure.problem, flows, parts=measure.many.parts or 0)
    problem, limit = measure.problem, certified_limit(certificate)
    narrow = make_problem(measure.graph, measure.balance)
    if measure.pins is not None:
        narrow = problem  # A side cannot give up a pinned vertex, as the next case needs.
    if limit == narrow.max_side < problem.max_side:
        # This certificate's limit makes no room for the rounding of the weights. Each side of a valid
        # partition comes within it by giving up the difference, and at most one vertex more.
        verdict = check_certificate(certificate, narrow, flows)
        given_up = 2 * (problem.max_side - limit + int(problem.costs.max()))
        return replace(verdict, lower_bound=max(verdict.lower_bound - given_up, 0))
    try:
        return check_certificate(
            certificate, narrow if limit == narrow.max_side else problem, flows, measure.pins
        )
    except OtherLimitError as error:
        fitting = (
            option for option, each in _balances(measure, limit or 0) if measure.stated_limit(each) == limit
        )
        if option := next(fitting, None):
            raise OtherLimitError(error.cause, Message("It fits {}", option), error.source) from None
        raise


def _balances(measure: Measure, limit: int) -> Iterator[tuple[Option, Balance]]:
    """Balances that may give this limit, the simplest first, each with its option."""
    by = measure.balance.by
    yield Option("balance", "1/3"), Balance(by=by)
    c = 1 - Fraction(limit, max(measure.problem.total_size, 1))
    for decimals in range(1, _BALANCE_DECIMALS):
        digits = round(c * 10**decimals)
        for near in digits, digits - 1:
            if 0 < 2 * near <= 10**decimals:
                yield Option("balance", f"0.{near:0{decimals}}"), Balance(Fraction(near, 10**decimals), by=by)
    yield Option("imbalance", 0), Balance.parse(imbalance=0, balance_by=by)


def _check_readable(path: FilePath) -> None:
    """A mistyped name is bad input, not a refused proof. Opens nothing, as the path may be a pipe."""
    if os.path.isdir(path) or not os.access(path, os.R_OK):
        raise InputError("cannot read the certificate", "Check the path.", os.fspath(path))
