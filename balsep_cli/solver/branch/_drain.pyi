from balsep_cli.arrays import Amounts
from balsep_cli.proof.branch_tree import Claim
from balsep_cli.solver.bisect._workspace import Workspace
from balsep_cli.solver.branch.network import Network

class Flows:
    def __init__(self, space: Workspace, network: Network) -> None: ...
    def __call__(self, claim: Claim) -> Amounts: ...
