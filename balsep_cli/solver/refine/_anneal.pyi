from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem
from balsep_cli.solver.bisect._workspace import Workspace

def anneal(
    space: Workspace,
    problem: Problem,
    labels: Labels,
    steps: int,
    hot: float,
    cold: float,
    stiffness: float,
    seeding: float,
) -> None:
    """Leave the lightest balanced state met in `labels`. A share `seeding` of the steps add any vertex."""
