import threading
from contextlib import closing
from functools import partial

import pytest

from balsep_cli.core.threads import Threads


@pytest.mark.parametrize("count", [1, 2, 5])
def test_nested_tasks_keep_their_order_and_the_limit_on_threads(count):
    seen = set()

    def leaf(row, column):
        seen.add(threading.get_ident())
        return row, column

    with closing(Threads(count)) as threads:
        rows = [
            partial(threads.map, [partial(leaf, row, column) for column in range(7)]) for row in range(20)
        ]
        assert threads.map(rows) == [[(row, column) for column in range(7)] for row in range(20)]
    assert len(seen) <= count


def test_the_caller_takes_the_first_task_and_an_idle_helper_joins_its_tasks():
    meeting = threading.Barrier(2, timeout=30)

    def first():
        threads.map([meeting.wait, meeting.wait])
        return threading.get_ident()

    with closing(Threads(2)) as threads:
        assert threads.map([first, lambda: None])[0] == threading.get_ident()


def test_an_error_is_raised_after_the_task_beside_it_has_ended():
    started, ended = threading.Event(), []

    def fail():
        started.wait(30)
        raise LookupError

    def beside():
        started.set()
        threading.Event().wait(0.05)
        ended.append(True)

    with closing(Threads(2)) as threads:
        with pytest.raises(LookupError):
            threads.map([fail, beside])
        assert ended


def test_an_agenda_takes_the_largest_task_first_and_ends_when_cancelled():
    threads, done = Threads(1), []
    agenda = threads.agenda()
    for size in (1, 5, 3):
        agenda.add(partial(done.append, size), size)
    agenda.add(lambda: agenda.add(partial(done.append, 9), 9), 4)
    agenda.add(agenda.cancel, 2)
    threads.run(agenda)
    assert done == [5, 9, 3]


def test_tasks_that_a_task_adds_wake_the_idle_threads():
    meeting = threading.Barrier(3, timeout=30)
    with closing(Threads(3)) as threads:
        agenda = threads.agenda()
        agenda.add(lambda: (agenda.add(meeting.wait), agenda.add(meeting.wait), meeting.wait()))
        threads.run(agenda)
    assert not meeting.broken
