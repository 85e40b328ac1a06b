import json
from pathlib import Path

from balsep_cli import generate
from tests.cli.support import save

FAST = "--preset", "fast"


def records(out="out"):
    return [json.loads(line) for line in Path(out, "results.jsonl").read_text().splitlines()]


def save_many():
    """So many graphs that `batch --json` fills its pipe, and cannot end until someone reads it."""
    graph = generate.grid(3, 4)
    return sorted(save(graph, f"in/{'folder' * 40}/{'g' * 150}{i}.graph") for i in range(60))
