from balsep_cli.arrays import Amounts, Labels
from balsep_cli.core.workspace import Workspace
from balsep_cli.proof.branch_tree import Claim
from balsep_cli.solver.branch.network import Network

def explore(
    space: Workspace, network: Network, start: Labels, tree_share: int, ceiling: int, best: int, max_work: int
) -> tuple[Amounts, Amounts, Labels | None, int, int]:
    """Grow the subtree of the state `start`. The ceiling and the best cost are in units of flow.

    Returns its words, each open node's share, a partition that costs less than `best` or None, and the work
    and nodes that it took.
    """

class ClaimFlows:
    """Finds the flows for a checker's claims. Each is good until the next call."""

    def __init__(self, space: Workspace, network: Network) -> None: ...
    def __call__(self, claim: Claim) -> Amounts: ...
