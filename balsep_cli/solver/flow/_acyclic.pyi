from balsep_cli.arrays import Amounts, Indices

def cancel_cycles(indptr: Indices, indices: Indices, on_arcs: Amounts) -> Indices:
    """Take every cycle out of `on_arcs`, in place, and return the vertices in an order that it follows."""

def return_excess(
    indptr: Indices, indices: Indices, inflow: Amounts, excess: Amounts, supplied: Amounts
) -> None:
    """Turn a preflow into a flow, in place: excess goes back upstream, to the nearest supplies."""
