"""The lines that describe a graph and an answer to people."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from balsep_cli.api.result import JobResult, Result, Weight
from balsep_cli.cli import interrupts
from balsep_cli.formats.wording import counted
from balsep_cli.graph import Graph
from balsep_cli.problem import SIDE_A, SIDE_B
from balsep_cli.ratio import promised_ratio

if TYPE_CHECKING:
    from balsep_cli.api.order_result import Ordering
    from balsep_cli.api.verifying import Verification

SummaryRow = tuple[str, str]
_BOUND_SOURCES = {
    "trivial": "trivial bound",
    "sdp": "SDP dual",
    "trees": "tree packing",
    "branching": "branching",
}
# A trivial bound says something about an answer that is at most this many times heavier.
USEFUL_RATIO = 2
NO_USEFUL_BOUND = "no useful bound proven"
FAST_ADVICE = "--preset default proves one"
EMPTY_SIDE_ADVICE = "one side is empty, which the limit allows; --pin can hold vertices on both"
NO_ROOM_ADVICE = "found no parts that are so even in weight; raise --imbalance"
_ENDINGS = {
    "time-limit": "at the time limit, with the best answer so far",
    "interrupted": "by {signal}, with the best answer so far",
}


def answer_rows(answer: "Result | Verification", balance_by: str) -> list[SummaryRow]:
    unit = "by weight" if balance_by == "weight" else "vertices"
    rows = [
        ("Separator", f"weight {answer.weight:,} ({counted(answer.size, 'vertex', 'vertices')})"),
        *_size_rows(answer, unit),
    ]
    if proves_little(answer):
        rows.append(("Bound", f"{NO_USEFUL_BOUND} (only the trivial {answer.lower_bound:,})"))
    elif answer.lower_bound is not None and answer.bound_source is not None:
        source = _BOUND_SOURCES[answer.bound_source]
        gap = "optimal" if answer.optimal else ratio(answer.weight, answer.lower_bound)
        rows.append(("Bound", f"at least {answer.lower_bound:,} proven ({source}){gap and f': {gap}'}"))
    return rows


def _size_rows(answer: "Result | Verification", unit: str) -> list[SummaryRow]:
    sizes, limit = answer.sides, f"limit {answer.max_side:,}"
    if answer.components_left is None:
        return [("Sides", f"{sizes[0]:,} and {sizes[1]:,} {unit}, {limit}")]
    if answer.parts is None:
        left = counted(answer.components_left, "component")
        return [("Left", f"{left}, the largest {sizes[0]:,} {unit}, {limit}")]
    flaws = []
    if answer.empty_parts:
        flaws.append(f"{counted(answer.empty_parts, 'is', 'are')} empty")
    if answer.disconnected_parts:
        flaws.append(f"{counted(answer.disconnected_parts, 'falls', 'fall')} into several components")
    return [
        ("Parts", f"{answer.parts:,} of {min(sizes):,} to {max(sizes):,} {unit}, {limit}"),
        ("", " and ".join(flaws) or "each is connected"),
    ]


def proves_little(answer: "Result | Verification") -> bool:
    return answer.bound_source == "trivial" and USEFUL_RATIO * (answer.lower_bound or 0) < answer.weight


def ratio(weight: Weight, lower_bound: Weight) -> str:
    """Rounded up, so that it never claims more than was proven."""
    if not 0 < lower_bound <= weight:
        return ""
    return f"within {_rounded_up(weight, lower_bound)} x of the optimum"


def _rounded_up(weight: Weight, lower_bound: Weight) -> str:
    hundredths = 100 if weight == lower_bound else max(101, -(-100 * weight // lower_bound))
    return f"{hundredths / 100:,.2f}"


def graph_rows(
    path: str, graph: Graph | JobResult, components: int = 1, is_product: bool = False
) -> list[SummaryRow]:
    name = "standard input" if path == "-" else path
    if is_product:
        return [("Matrix", f"{name} ({graph.format}): {graph.reading}")]
    counts = [counted(graph.vertices, "vertex", "vertices"), counted(graph.edges, "edge")]
    if components > 1:
        counts.append(counted(components, "component"))
    return [
        ("Graph", f"{name} ({graph.format}): {', '.join(counts)}"),
        *([("Reading", graph.reading)] if graph.reading else []),
    ]


def solve_rows(result: Result) -> list[SummaryRow]:
    return [
        *graph_rows(result.graph, result, result.components),
        *answer_rows(result, result.balance_by),
        *([("Target", _target(result, result.target_ratio))] if result.target_ratio else []),
        *([("", FAST_ADVICE)] if result.preset == "fast" and proves_little(result) else []),
        *([("Note", EMPTY_SIDE_ADVICE)] if _has_empty_side(result) else []),
        *([("Note", NO_ROOM_ADVICE)] if result.parts and result.size == result.vertices else []),
        *([("Oracle", _oracle_work(result))] if result.stats["rounds"] else []),
        *([("Branching", f"{nodes:,} nodes")] if (nodes := result.stats["nodes"]) > 1 else []),
        *([("Note", result.bound_note)] if result.bound_note else []),
    ]


def order_rows(result: "Ordering") -> list[SummaryRow]:
    rival = result.minimum_degree
    return [
        *graph_rows(result.graph, result, is_product=result.pattern != "sum"),
        *cost_rows(result.record(), rival),
        *([] if rival else [("", "minimum degree was not done yet, so this may be just the input's order")]),
    ]


def cost_rows(costs: Mapping[str, int], rival: Mapping[str, int] | None = None) -> list[SummaryRow]:
    """`rival` has the costs of minimum degree."""
    rows = {
        "nonzeros": ("Factor", "nonzeros in L"),
        "flops": ("Work", "flops"),
        "height": ("Height", "in the elimination tree"),
    }
    compared = [
        (label, f"{costs[key]:,} {unit}" + (f", {against(costs[key], rival[key])}" if rival else ""))
        for key, (label, unit) in rows.items()
    ]
    return [*compared, ("Width", f"{costs['width']:,}, with {counted(costs['supernodes'], 'supernode')}")]


def against(own: int, rival: int) -> str:
    if own == rival:
        return "the same as minimum degree"
    return f"{own / rival:.2f} x minimum degree's {rival:,}"


def closing_rows(result: JobResult, written: list[str]) -> list[SummaryRow]:
    times = f"{result.solve_seconds:.2f} s with preset {result.preset}, {result.read_seconds:.2f} s to read"
    ending = _ENDINGS.get(result.status, "").format(signal=interrupts.cause())
    return [
        ("Time", times),
        *[("Stopped", ending)] * bool(ending),
        *[("Wrote", ", ".join(written))] * bool(written),
    ]


def _has_empty_side(result: Result) -> bool:
    # By the labels, since a side that is measured by weight may be 0 and still hold vertices.
    return result.components_left is None and not (SIDE_A in result.labels and SIDE_B in result.labels)


def _target(result: Result, target: float) -> str:
    is_promise = target == float(promised_ratio(result.vertices, result.eps))
    named = f"the paper's √(ln n / ε) = {target:,.2f} x" if is_promise else f"{target:,g} x"
    proven = f"{_rounded_up(result.weight, result.lower_bound)} x" if result.ratio else "no ratio"
    if result.ratio_met:
        return f"{named}: met, with {proven} proven"
    cause = "the bound has stopped rising" if result.status == "finished" else "stopped early"
    return f"{named}: missed, with {proven} proven; {cause}"


def _oracle_work(result: Result) -> str:
    stats = result.stats
    flows = [
        f"{counted(count, 'max-flow')} ({engine})" for engine, count in stats["max_flows"].items() if count
    ]
    rounds = counted(stats["rounds"], "MMWU round")
    vertices = counted(stats["mmwu_vertices"], "vertex", "vertices")
    return f"{' and '.join(flows) or 'no max-flow'} in {rounds} on {vertices}"
