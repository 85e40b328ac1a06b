"""Which engine runs the oracle's flows."""

from balsep_cli.arrays import Indices
from balsep_cli.core.stop import Stop
from balsep_cli.settings import EngineName
from balsep_cli.solver.flow.contract import Engine
from balsep_cli.solver.flow.igraph_engine import IgraphEngine
from balsep_cli.solver.flow.native import NativeEngine

# Sizes count vertices plus arcs. igraph takes about 0.3 s longer than the native engine for flows whose
# sizes add up to this.
AUTO_IGRAPH_WORK = 250_000
# Past this size an igraph flow could hold up a time limit or Ctrl-C, which is worth a process's start-up.
IN_PROCESS_SIZE = 100_000


def choose_engine(name: EngineName, indptr: Indices, indices: Indices, flows: int) -> EngineName:
    """`auto` is igraph wherever that many flows leave nobody waiting for it."""
    if name != "auto":
        return name
    return "igraph" if flows * (len(indptr) - 1 + len(indices)) <= AUTO_IGRAPH_WORK else "native"


def make_engine(name: EngineName, indptr: Indices, indices: Indices, stop: Stop) -> Engine:
    if name == "native":
        return NativeEngine(indptr, indices, stop)
    if len(indptr) - 1 + len(indices) <= IN_PROCESS_SIZE:
        return IgraphEngine(indptr, indices, stop)
    from balsep_cli.solver.flow.igraph_process import IgraphProcess  # Imported late: few runs need it.

    return IgraphProcess(indptr, indices, stop)
