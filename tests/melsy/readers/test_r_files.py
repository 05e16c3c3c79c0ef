"""R's file format: code within it, its limits, and damage. The samples are simulated."""

import gzip
import struct
from pathlib import Path

import numpy as np
import pytest
import rdata

import melsy
from melsy.sources import kinds
from melsy.sources.readers.programs import rdata_patches
from melsy.sources.readers.programs.r_data import read_r_file
from melsy.tables import limits

SAMPLES = Path(__file__).parent / "r_samples"
FMSY = 0.2 * np.exp(0.4 * np.sin(np.arange(1, 121) * 2.4))
MENDED = "rdata has mended this: take its mend out of rdata_patches.py, and raise rdata's version."
NULL, LIST, REAL, HUGE = 254, 19, 14, 2**31 - 1


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def symbol(name):
    return ints(1, 0x40009, len(name)) + name


def sequence(length):
    """1:length, as R saves it."""
    kind = ints(238, 2) + symbol(b"compact_intseq") + ints(NULL)
    return kind + ints(REAL, 3) + struct.pack(">3d", length, 1, 1) + ints(NULL)


def rds(body):
    return b"X\n" + ints(2, 0x40202, 0x20300) + body


@pytest.mark.parametrize("name", ["function", "bytecode"])
def test_draws_beside_code_are_read(name):
    assert melsy.advise(SAMPLES / f"simulated_{name}.rds").draws["fmsy"] == pytest.approx(FMSY)


def test_rdata_still_fails_on_a_function_without_attributes():
    parsed = rdata.parser.parse_file(SAMPLES / "simulated_function.rds")
    try:
        rdata.conversion.convert(parsed)
    except AssertionError:
        return
    pytest.fail(MENDED)


@pytest.mark.filterwarnings("ignore")
def test_rdata_still_fails_on_bytecode_within_bytecode():
    try:
        rdata.parser.parse_file(SAMPLES / "simulated_bytecode.rds")
    except (AssertionError, LookupError, NotImplementedError, ValueError):
        return
    pytest.fail(MENDED)


def test_an_environment_that_holds_itself_is_entered_once_and_runs_nothing():
    content = read_r_file(SAMPLES / "simulated_tmb.rds").content
    assert content["obj"]["fn"] is None
    assert [content["obj"]["env"][name] for name in ("self", "later")] == [None, None]


def test_a_short_sequence_is_written_out():
    assert rdata_patches.load(rds(sequence(4)))[0].tolist() == [1, 2, 3, 4]


CYCLE = ints(4, 0, 0x1FF, 0x402) + symbol(b"self") + ints(0x1FF, NULL, NULL, NULL)
HOSTILE = {
    "cycle": (CYCLE, "holds no data frame"),
    "deep": (ints(LIST, 1) * 100_000 + ints(NULL), "levels of nesting"),
    "long numbers": (ints(REAL, HUGE), "declares 2,147,483,647 values"),
    "negative length": (ints(REAL, -1) + bytes(16), "declares -1 values"),
    "cut numbers": (ints(REAL, 3) + bytes(16), "cut off"),
    "long list": (ints(LIST, HUGE, NULL), "declares"),
    "long bytecode table": (ints(21, HUGE), "declares"),
    "long sequence": (sequence(HUGE), "cells"),
}


@pytest.mark.parametrize("name", HOSTILE)
def test_limits_hold(cli, name):
    body, words = HOSTILE[name]
    Path("bad.rds").write_bytes(rds(body))
    assert cli("advise bad.rds").refused("bad.rds", words)


def test_objects_are_counted_across_lists(cli, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    Path("many.rds").write_bytes(rds(ints(LIST, 20) + ints(LIST, 20, *[NULL] * 20) * 20))
    assert cli("advise many.rds").refused("100 objects")


def mutated(content, rng):
    """Mostly in place, so that the damage gets past the parser and reaches the readers."""
    start = rng.integers(len(content))
    junk = [b"\0", b"\xff", b"\x7f\xf0", b"-", b"x", b"\n", rng.bytes(1), rng.bytes(4)]
    new, chance = junk[rng.integers(len(junk))], rng.random()
    tail = content[start + len(new) :] if chance < 0.85 else content[start + 9 :]
    return content[:start] + new + (tail if chance < 0.95 else b"")


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir()))
def test_damaged_files_give_draws_or_an_input_error(name, rng, tmp_path):
    content, path, refused = (SAMPLES / name).read_bytes(), tmp_path / "damaged", 0
    content = content if name.endswith(".csv") else gzip.decompress(content)
    for _ in range(40):
        path.write_bytes(mutated(content, rng))
        try:
            assert np.all(kinds.from_file(path, kinds.Options())["fmsy"] > 0)
        except melsy.InputError as error:
            refused += str(error).startswith("damaged")
    assert refused
