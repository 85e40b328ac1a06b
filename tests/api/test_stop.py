"""A batch hands each job a stop, which every stage of the job must hear."""

import networkx as nx

from balsep_cli.api.solving import SolveRequest
from balsep_cli.core.stop import Stop
from balsep_cli.generate import grid
from balsep_cli.partition import Balance
from balsep_cli.settings import Settings
from balsep_cli.solver.branch import unrounded


def test_the_second_solve_for_pins_hears_it():
    job, stop = SolveRequest(settings=Settings(), pin={1: 0, 1000: 1}).read(grid(10, 10, 10)), Stop()
    outcome = job.search(
        lambda state: state.phase == "bound without pins" and stop.request("interrupted"), stop
    )
    assert outcome.status == "interrupted"


def test_the_settling_of_rounded_weights_hears_it(monkeypatch):
    stop, search = Stop(), unrounded._Settler.search

    def stopped_search(*arguments):
        stop.request("interrupted")
        search(*arguments)

    monkeypatch.setattr(unrounded._Settler, "search", stopped_search)
    balance, weights = Balance.parse("1/2", None, "weight"), [1, 1, 1, 2 / 3, 1 / 3]
    job = SolveRequest(settings=Settings(exact=True), balance=balance, weights=weights).read(nx.path_graph(5))
    assert job.search(stop=stop).status == "interrupted"
