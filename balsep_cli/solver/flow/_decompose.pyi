from balsep_cli.arrays import Amounts, Indices

def cancel_cycles(indptr: Indices, indices: Indices, on_arcs: Amounts) -> Indices:
    """Take every cycle out of `on_arcs`, in place, and return the vertices in an order that it follows."""

def pass_units(
    order: Indices,
    first_arc: Amounts,
    heads: Indices,
    units: Amounts,
    arriving: Amounts,
    leaving: Amounts,
    turns: Amounts,
) -> Indices:
    """Three rows: where paths start, where they end, and how many units take each."""

def return_excess(
    indptr: Indices, indices: Indices, inflow: Amounts, excess: Amounts, supplied: Amounts
) -> None:
    """Turn a preflow into a flow, in place: excess goes back upstream, to the nearest supplies."""
