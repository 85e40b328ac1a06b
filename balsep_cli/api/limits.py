"""Which problem the caller's options ask for: two sides, or many parts."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from balsep_cli.api.convert import FilePath, PerVertex
from balsep_cli.api.measure import Measure, measure_for
from balsep_cli.graph import Graph
from balsep_cli.many_parts import ManyParts
from balsep_cli.partition import Balance

if TYPE_CHECKING:
    from balsep_cli.api.parts_measure import PartsMeasure


def parse_limits(options: Mapping[str, Any]) -> tuple[Balance, ManyParts | None]:
    """With many parts, the balance only says what a size is."""
    limits, by = (options["balance"], options["imbalance"]), options["balance_by"]
    many = ManyParts.parse(options["parts"], options["max_component"], *limits)
    return Balance.parse(balance_by=by) if many else Balance.parse(*limits, by), many


def measure_of(
    graph: Graph, balance: Balance, many: ManyParts | None, pin: FilePath | PerVertex | None
) -> "Measure | PartsMeasure":
    if many is None:
        return measure_for(graph, balance, pin)
    from balsep_cli.api.parts_measure import PartsMeasure  # Late, for the start-up time of two sides.

    return PartsMeasure(graph, many, balance.by, pin)
