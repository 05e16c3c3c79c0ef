"""Sound files that look a little unusual. All are simulated."""

import bz2
import gzip
import lzma
from pathlib import Path

import pytest

import melsy

SAMPLE = Path(__file__).parent / "r_samples" / "simulated_function.rds"
UNPACKED = gzip.decompress(SAMPLE.read_bytes())
PACKED = gzip.compress(UNPACKED)


def f_abc(tmp_path, content):
    (tmp_path / "run.rds").write_bytes(content)
    return melsy.advise(tmp_path / "run.rds").f_abc


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize("stray", [b"\n", b"\r\n", b"\x1a", b"\0\0 end of file"])
def test_stray_bytes_after_a_packed_r_file_are_ignored(tmp_path, pack, stray):
    assert f_abc(tmp_path, pack(UNPACKED) + stray) == f_abc(tmp_path, UNPACKED)


DAMAGED = {
    "cut off": PACKED[:-12],
    "wrong checksum": PACKED[:-8] + bytes(4) + PACKED[-4:] + b"\n",
    "half, and stray bytes": gzip.compress(UNPACKED[:500]) + b"\n\n",
    "joined": PACKED + PACKED,
    "joined, and stray bytes": PACKED + PACKED + b"\n\n",
    "joined to an unpacked one": PACKED + UNPACKED,
}


@pytest.mark.parametrize("name", DAMAGED)
def test_damaged_or_joined_r_files_are_still_refused(tmp_path, name):
    with pytest.raises(melsy.InputError, match=r"damaged|joined"):
        f_abc(tmp_path, DAMAGED[name])


@pytest.mark.parametrize(
    "header",
    ["## Gmacs version 2.20", "# GMACS VERSION 2.20", "##  GMACS v2.20", "gmacs 2.01.K; compiled"],
)
@pytest.mark.parametrize("row", ["BMSY 300 10", "Year_range: \t 1978 2020"])
def test_gmacs_is_known_however_its_header_is_spelt(tmp_path, header, row):
    (path := tmp_path / "a.out").write_text(f"# TheHeader\n{header}\n{row}\n")
    with pytest.raises(melsy.InputError, match="GMACS's output"):
        melsy.advise(path)
    with pytest.raises(melsy.InputError, match=r"no row OFL\(tot\)"):
        melsy.pstar(path, p_star=0.4)


def test_draws_that_only_mention_gmacs_are_read(tmp_path):
    rows = "".join(f"{x} 300\n" for x in [0.1, 0.4] * 100)
    (path := tmp_path / "draws.txt").write_text(f"# as in gmacs version 2\nFmsy Bmsy\n{rows}")
    assert melsy.advise(path).f_abc == pytest.approx(0.16)
