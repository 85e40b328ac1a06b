from balsep_cli.arrays import Amounts, Indices

def follow_units(
    first_arc: Amounts, heads: Indices, units: Amounts, arriving: Amounts, leaving: Amounts, seed: int
) -> Indices | None:
    """Three rows: where walks start, where they end, and how many units take each. None for a cycle.

    Vertex v's arcs are `first_arc[v]` up to `first_arc[v + 1]`. `arriving` and `leaving` are their totals.
    """
