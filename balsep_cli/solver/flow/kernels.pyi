from balsep_cli.arrays import Amounts, Indices, Labels
from balsep_cli.core.stop import Stop
from balsep_cli.solver.flow.native import Preflow

class PushRelabel:
    def __init__(self, indptr: Indices, indices: Indices, reverse: Indices, stop: Stop) -> None: ...
    def maximise(self, preflow: Preflow) -> None:
        """Move as much excess as possible to the demands, in place."""
    def cut(self) -> Labels:
        """The minimum cut with the smallest sink side, after `maximise`."""

def cancel_cycles(indptr: Indices, indices: Indices, on_arcs: Amounts) -> Indices:
    """Take every cycle out of `on_arcs`, in place, and return the vertices in an order that it follows."""

def return_excess(
    indptr: Indices, indices: Indices, inflow: Amounts, excess: Amounts, supplied: Amounts
) -> None:
    """Turn a preflow into a flow, in place: excess goes back upstream, to the nearest supplies."""
