"""Check seeded mutants of certificates, under a cap on memory: python -m tests.proof.fuzz FIRST_SEED COUNT

A mutant is refused with a CertificateError, or proves no more than the optimum. Anything else ends the run.
"""

import faulthandler
import gzip
import json
import math
import random
import resource
import sys
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import numpy as np

from balsep_cli.proof.branching import FlowSource
from balsep_cli.proof.certificate import DTYPES, KINDS, SIGNATURE, CertificateError
from balsep_cli.proof.check import check_certificate
from balsep_cli.solver.branch.network import find_flows
from tests.proof.stored import STORED, STORED_FILES, STORED_PARTS

# Beyond what the process has once it has checked the sound files, and for one mutant.
MORE_BYTES, SECONDS = 2**28, 60
EXTREMES = [
    0,
    1,
    -1,
    2,
    127,
    255,
    2**15,
    2**30,
    2**31 - 1,
    -(2**31),
    2**32,
    2**53,
    2**60,
    2**63 - 1,
    -(2**63),
]
REALS = [0.0, -0.0, 1e-320, 1e-9, 1.9, -3.9, 1e29, -1e29, 1e300, math.inf, math.nan]
JUNK = [None, True, 1.5, "", "0/order", [], {}, [[]], 10**400, *EXTREMES, *KINDS, *DTYPES]


def unpack(data):
    _, line, body = gzip.decompress(data).split(b"\n", 2)
    header, arrays = json.loads(line), {}
    for entry in header["arrays"]:
        array = np.frombuffer(body, entry["dtype"], math.prod(entry["shape"]))
        arrays[entry["name"]], body = array.reshape(entry["shape"]).copy(), body[array.nbytes :]
    return header, arrays


def pack(header, arrays, edit=lambda header: None):
    entries = [{"name": name, "dtype": x.dtype.name, "shape": list(x.shape)} for name, x in arrays.items()]
    edit(header := header | {"arrays": entries})
    return SIGNATURE + json.dumps(header).encode() + b"\n" + b"".join(x.tobytes() for x in arrays.values())


def with_other_bytes(data, rng):
    start = rng.randrange(len(data))
    end = start + rng.choice([1, 1, 1, 4, 8, 64])
    middle = rng.choice([b"", rng.randbytes(end - start), bytes(end - start), 2 * data[start:end]])
    return data[:start] + middle + (data[end:] if rng.random() < 0.9 else b"")


def with_other_values(array, rng):
    flat = array.reshape(-1)
    if not len(flat):
        return array
    start = rng.randrange(len(flat))
    part = slice(start, start + rng.choice([1, 1, 1, 1, 2, 8, len(flat)]))
    old = flat[start].item()
    extreme = rng.choice(REALS if array.dtype.kind == "f" else EXTREMES)
    new = rng.choice(
        [old + 1, old + 1, old - 1, old * 2, old // 2, rng.choice(flat).item(), extreme, extreme]
    )
    flat[part] = np.array(new if array.dtype.kind == "f" else new % 2**64).astype(array.dtype)
    return flat.reshape(array.shape)


def with_other_form(array, rng):
    rows = np.atleast_1d(array)
    start = rng.randrange(len(rows) + 1)
    return rng.choice(
        [
            lambda: array.astype(rng.choice(DTYPES)),
            lambda: np.delete(rows, slice(start, start + rng.choice([1, 2, len(rows)])), axis=0),
            lambda: np.concatenate([rows[: start + rng.choice([1, 2, 5])], rows[start:]]),
            lambda: np.resize(rows, (rng.choice([0, 1, 1000, 2**14]), *rows.shape[1:])),
            lambda: array.reshape(rng.choice([(array.size,), (array.size, 1), (1, array.size)])),
            lambda: rows[::-1].copy(),
        ]
    )()


def change_a_field(holder, rng):
    key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    if isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.8:
        change_a_field(holder[key], rng)
    elif rng.random() < 0.2:
        del holder[key]
    else:
        holder[key] = rng.choice(JUNK)


def mutant(data, rng):
    way = rng.random()
    if way < 0.05:
        return with_other_bytes(data, rng)
    header, arrays = unpack(data)
    if way < 0.15:
        contents = with_other_bytes(pack(header, arrays), rng)
    elif way < 0.25 or not arrays:
        contents = pack(header, arrays, lambda header: change_a_field(header, rng))
    else:
        with np.errstate(all="ignore"):
            for name in rng.choices(list(arrays), k=rng.choice([1, 1, 1, 2, 3])):
                change = with_other_values if rng.random() < 0.75 else with_other_form
                arrays[name] = change(arrays[name], rng)
        if rng.random() < 0.03:
            del arrays[name]
        contents = pack(header, arrays)
    return gzip.compress(contents, 1)


def fuzz(samples, seeds):
    """A sample is a certificate's bytes, its problem, its pins, its parts and the optimum."""
    verdicts, flows = Counter(), FlowSource(find_flows)
    warnings.simplefilter("error")
    with tempfile.NamedTemporaryFile() as file:

        def bound(data, problem, pins, parts):
            Path(file.name).write_bytes(data)
            return check_certificate(file.name, problem, flows, pins, parts).lower_bound

        assert all(bound(*sample) <= optimum for *sample, optimum in samples)
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + MORE_BYTES, used + MORE_BYTES))
        for seed in seeds:
            data, *subject, optimum = samples[seed % len(samples)]
            faulthandler.dump_traceback_later(SECONDS, exit=True)
            print(seed, end="\r", file=sys.stderr)
            try:
                assert bound(mutant(data, random.Random(seed)), *subject) <= optimum
                verdicts["accepted"] += 1
            except CertificateError:
                verdicts["refused"] += 1
    faulthandler.cancel_dump_traceback_later()
    return verdicts


def stored_samples():
    return [
        ((STORED / name).read_bytes(), problem, pins, STORED_PARTS.get(name), optimum)
        for name, (problem, pins, optimum) in STORED_FILES.items()
    ]


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    print(json.dumps(fuzz(stored_samples(), range(first, first + count))))
