"""Which engine runs the oracle's flows."""

from balsep_cli.arrays import Indices
from balsep_cli.solver.flow.contract import Engine
from balsep_cli.solver.flow.igraph_engine import IgraphEngine
from balsep_cli.solver.flow.native import NativeEngine
from balsep_cli.solver.runtime.settings import EngineName
from balsep_cli.solver.runtime.stop import Stop

# Both count vertices plus arcs. Up to here an igraph flow takes about a millisecond, and nobody waits.
AUTO_IGRAPH_SIZE = 2_000
# Past here an igraph flow could hold up a time limit or Ctrl-C, which is worth a process's start-up.
IN_PROCESS_SIZE = 20_000


def make_engine(name: EngineName, indptr: Indices, indices: Indices, stop: Stop) -> Engine:
    size = len(indptr) - 1 + len(indices)
    if name == "native" or (name == "auto" and size > AUTO_IGRAPH_SIZE):
        return NativeEngine(indptr, indices, stop)
    if size <= IN_PROCESS_SIZE:
        return IgraphEngine(indptr, indices, stop)
    from balsep_cli.solver.flow.igraph_process import IgraphProcess  # Imported late: few runs need it.

    return IgraphProcess(indptr, indices, stop)
