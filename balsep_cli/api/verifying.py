"""`verify`: the check of any tool's partition, and of a certificate. Uses nothing of the solver."""

import os
from dataclasses import dataclass
from typing import Any

from balsep_cli.api.convert import FilePath, PerVertex, as_graph, as_labels
from balsep_cli.api.result import Result, Weight
from balsep_cli.errors import InputError
from balsep_cli.graph import Graph
from balsep_cli.partition import Balance, BalanceBy, Number, PartitionCheck, check_partition, make_problem
from balsep_cli.problem import Problem


@dataclass(frozen=True)
class Verification:
    """`valid` means that `faults` is empty: the partition holds, and so does the certificate, if given.

    `lower_bound`, `bound_source` and `bound_method` are None without an accepted certificate.
    """

    valid: bool
    partition_valid: bool
    faults: tuple[str, ...]
    weight: Weight
    size: int
    sides: tuple[Weight, Weight]
    max_side: Weight
    lower_bound: Weight | None
    bound_source: str | None
    bound_method: str | None
    optimal: bool
    warnings: tuple[str, ...]

    def __bool__(self) -> bool:
        return self.valid


def verify(
    graph: Any,
    partition: FilePath | Result | PerVertex,
    *,
    certificate: FilePath | None = None,
    balance: Number | None = None,
    imbalance: Number | None = None,
    balance_by: BalanceBy = "count",
    format: str | None = None,
    weights: FilePath | PerVertex | None = None,
    weight_attr: str | None = None,
    unweighted: bool = False,
) -> Verification:
    """Check a partition (a file, a result, labels in vertex order or a mapping from ids) against a graph.

    The graph and the options are as for `solve`. With `certificate`, the lower bound is recomputed from
    that file. A wrong partition or a refused certificate is a fault in the answer; input that cannot be
    read raises InputError.
    """
    limit = Balance.parse(balance, imbalance, balance_by)
    graph = as_graph(graph, format, weights, weight_attr, unweighted)
    problem = make_problem(graph, limit)
    check = check_partition(problem, as_labels(graph, partition))
    faults, verdict = partition_faults(graph, limit, problem, check), None
    if certificate is not None:
        from balsep_cli.proof.certificate import CertificateError
        from balsep_cli.proof.check import check_certificate

        _check_readable(certificate)
        try:
            verdict = check_certificate(certificate, problem)
        except CertificateError as error:
            faults.append(f"the certificate is refused: {error}")
    return Verification(
        valid=not faults,
        partition_valid=check.valid,
        faults=tuple(faults),
        weight=graph.in_user_units(check.weight),
        size=check.size,
        sides=(side_units(graph, limit, check.sides[0]), side_units(graph, limit, check.sides[1])),
        max_side=side_units(graph, limit, problem.max_side),
        lower_bound=graph.in_user_units(verdict.lower_bound) if verdict else None,
        bound_source=verdict.kind if verdict else None,
        bound_method=verdict.method if verdict else None,
        optimal=check.valid and verdict is not None and verdict.lower_bound == check.weight,
        warnings=graph.warnings,
    )


def partition_faults(graph: Graph, balance: Balance, problem: Problem, check: PartitionCheck) -> list[str]:
    faults = []
    if check.crossing_edge is not None:
        a, b = map(graph.id_of, check.crossing_edge)
        faults.append(f"an edge joins vertex {a} in side A to vertex {b} in side B")
    if check.large_side is not None:
        size = side_units(graph, balance, check.sides[check.large_side])
        held = f"weighs {size:,}" if balance.by == "weight" else f"has {size:,} vertices"
        limit = side_units(graph, balance, problem.max_side)
        faults.append(f"side {'AB'[check.large_side]} is too large: it {held}, and the limit is {limit:,}")
    return faults


def side_units(graph: Graph, balance: Balance, size: int) -> Weight:
    return graph.in_user_units(size) if balance.by == "weight" else size


def _check_readable(path: FilePath) -> None:
    """A mistyped name is bad input, not a refused proof. Opens nothing, as the path may be a pipe."""
    if os.path.isdir(path) or not os.access(path, os.R_OK):
        raise InputError("cannot read the certificate", "Check the path.", os.fspath(path))
