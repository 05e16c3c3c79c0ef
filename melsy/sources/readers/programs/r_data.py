"""R's .rds and .rda files: data frames, matrices, coda chains, and lists of them. No R runs."""

import bz2
import gzip
import io
import lzma
import warnings
import zlib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from melsy.sources.signatures import CUT_OFF, PACKED, R_SIGNATURES, is_r_data
from melsy.tables import limits
from melsy.tables.text import read_bytes
from melsy.tables.years import are_years
from priors.errors import InputError, located

_DEEPEST = 6
_DAMAGE = (EOFError, OSError, zlib.error, lzma.LZMAError)
_DECOMPRESSORS: dict[Any, Any] = {
    gzip.open: lambda: zlib.decompressobj(zlib.MAX_WBITS + 16),  # the 16 asks for gzip's format
    bz2.open: bz2.BZ2Decompressor,
    lzma.open: lzma.LZMADecompressor,
}
_SUMMARY_ROWS = 20  # beside a longer table, one this short holds summaries and not draws


class RFile(NamedTuple):
    """What the file holds, and every table in that by its path, such as `fit$refpts_posterior`."""

    content: Any
    tables: dict[str, pd.DataFrame]
    s4_classes: Sequence[str] = ()

    @property
    def long_tables(self) -> dict[str, pd.DataFrame]:
        tables = self.tables
        return {k: table for k, table in tables.items() if len(table) >= _SUMMARY_ROWS} or tables


def read_r_file(path: Path) -> RFile:
    from melsy.sources.readers.programs import rdata_patches  # rdata is slow to import

    packed = read_bytes(path)
    with located(path.name):
        try:
            content = _unpacked(packed)
            with warnings.catch_warnings(action="ignore"):
                converted, s4_classes = rdata_patches.load(content)
                tables = dict(_tables("", converted, 0))
        except InputError:
            raise
        except Exception as error:  # rdata raises whatever an unknown object leads it to
            raise InputError(
                f"melsy cannot read something in this R file ({type(error).__name__}). Load it in "
                "R, and save just the table or the list, with write.csv() or saveRDS()."
            ) from None
    return RFile(converted, tables, s4_classes)


def _unpacked(content: bytes) -> bytes:
    for signature, opener in PACKED.items():
        if content.startswith(signature):
            try:
                with opener(io.BytesIO(content)) as file:  # type: ignore[operator]
                    content = file.read(limits.MAX_UNPACKED_BYTES + 1)
            except _DAMAGE:
                content = _before_stray_bytes(content, _DECOMPRESSORS[opener]())
            limits.check_limit(len(content), limits.MAX_UNPACKED_BYTES, "bytes when unpacked")
            break
    if not content.startswith(R_SIGNATURES):
        raise InputError(
            "this file is compressed, and is not R's. Unpack it, and name what it holds."
        )
    return content


def _before_stray_bytes(packed: bytes, decompressor: Any) -> bytes:
    """The file is sound if it reaches its end with a good checksum, and no other file follows."""
    with suppress(*_DAMAGE):
        content = decompressor.decompress(packed, limits.MAX_UNPACKED_BYTES + 1)
        if decompressor.eof and not is_r_data(decompressor.unused_data):
            return content
    raise InputError(CUT_OFF)


def _tables(path: str, value: Any, depth: int) -> Iterator[tuple[str, pd.DataFrame]]:
    if (table := _as_table(value)) is not None:
        yield path, table
    elif isinstance(value, Mapping) and depth < _DEEPEST:
        vectors = {str(k): np.ravel(v) for k, v in value.items() if _is_vector(v)}
        longest = max((v.size for v in vectors.values()), default=0)
        if longest:
            yield path, pd.DataFrame({k: v for k, v in vectors.items() if v.size == longest})
        for key, item in value.items():
            if not _is_vector(item):
                yield from _tables(f"{path}${key}" if path else str(key), item, depth + 1)
    elif isinstance(value, list) and value:
        chains = [table for table in map(_as_table, value) if table is not None]
        if len(chains) == len(value) and len({tuple(table) for table in chains}) == 1:
            yield path, pd.concat(table.assign(chain=i) for i, table in enumerate(chains))
    elif _is_vector(value):
        yield path, pd.DataFrame({"values": np.ravel(value)})


def _as_table(value: Any) -> pd.DataFrame | None:
    if isinstance(value, xr.DataArray) and value.ndim == 2 and value.dims[1] in value.coords:
        rows, columns = (value[axis].to_numpy() for axis in value.dims)
        years = rows if are_years(list(map(str, rows[:200]))) else None
        return pd.DataFrame(value.to_numpy(), years, columns)
    return value.rename(columns=str) if isinstance(value, pd.DataFrame) else None


def _is_vector(value: Any) -> bool:
    is_array = isinstance(value, np.ndarray) and value.dtype.kind in "fi"
    return is_array and value.size > 1 and value.size == len(value)
