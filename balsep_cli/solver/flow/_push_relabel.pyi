from balsep_cli.arrays import Amounts, Indices, Labels

def reverse_slots(indptr: Indices, indices: Indices, stop: Indices) -> Indices:
    """For the slot of u in v's row, the slot of v in u's row."""

class PushRelabel:
    def __init__(self, indptr: Indices, indices: Indices, reverse: Indices, stop: Indices) -> None: ...
    def drain(
        self, capacity: Amounts, through: Amounts, inflow: Amounts, excess: Amounts, room: Amounts
    ) -> None:
        """Move as much excess as possible into room, changing all but `capacity`."""
    def cut(self) -> Labels:
        """The minimum cut with the smallest sink side, after `drain`."""
