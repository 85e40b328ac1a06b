from balsep_cli.arrays import Amounts, Labels
from balsep_cli.solver.bisect._workspace import Workspace
from balsep_cli.solver.branch.network import Network

def explore(
    space: Workspace, network: Network, start: Labels, share: int, limit: int, best: int, max_work: int
) -> tuple[Amounts, Amounts, Labels | None, int, int]: ...
