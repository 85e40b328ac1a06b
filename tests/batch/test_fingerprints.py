"""A stored batch resumes only if the same graph and options still give the same fingerprint."""

from pathlib import Path

import pytest

from balsep_cli.batch import plan
from tests.batch.support import FAST, records
from tests.cli.support import run

TABLE = "--format edgelist --columns 1,2 --no-header --delimiter ,"
# As version 0.4.0 wrote them.
FINGERPRINTS = {
    "--task solve": "7461a62972c78f821ac3b028b9d6fe25917c4e3aec45615da8a58368e17c5192",
    "--imbalance 20% --balance-by weight --weights w --initial p --certificates": (
        "484be1e6255c2300753c55097810300e12284f60041d12c57a3db5ff2d774f7b"
    ),
    f"-c 0.3 --eps 0.5 --exact --flow native --seed 3 --threads 2 --time-limit 60 --unweighted {TABLE}": (
        "cc907fac49b362ffe2237b8d0ad4eb13fec8961284acdaef930e7e1055febb18"
    ),
    "--task order": "c99ab23e7778b103ec5cb39c994211e25d2bdc508959e0b3cd0f3037007bda2b",
    f"--task order --last l --seed 3 --threads 2 --time-limit 60 --unweighted {TABLE}": (
        "ba03600fc3df88edd72c11186e8781281e6b84b90e77dc969bd2d0f7a0af18ef"
    ),
}


@pytest.mark.parametrize("options", FINGERPRINTS)
def test_the_fingerprint_is_the_released_one(monkeypatch, options):
    monkeypatch.setattr(plan, "VERSION", "0.4.0")
    files = {"g.csv": "1,2\n2,3\n3,4\n4,5\n", "w": "1\n2\n1\n2\n1\n", "p": "0\n0\n2\n1\n1\n", "l": "3\n"}
    for name, text in files.items():
        Path(name).write_text(text)
    run("batch", "g.csv", "--out", "out", *FAST, *options.split())
    assert records()[0]["fingerprint"] == FINGERPRINTS[options]
