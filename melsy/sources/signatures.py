"""The first bytes by which NetCDF and R files are told, with none of their slow readers."""

import bz2
import gzip
import lzma
from pathlib import Path

from priors.errors import InputError

HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
PACKED = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\x00": lzma.open}
_AS_TEXT = (b"RDA2\n", b"RDA3\n", b"A\n2\n", b"A\n3\n")
R_SIGNATURES = (
    *(b"RDX2\n", b"RDX3\n", b"X\n\0\0\0"),
    *(start.replace(b"\n", end) for start in _AS_TEXT for end in (b"\n", b"\r\n")),
)
CUT_OFF = "this file is damaged or cut off before its end. Copy it or save it again."


def is_netcdf(start: bytes) -> bool:
    return start.startswith((HDF5_SIGNATURE, b"CDF\x01", b"CDF\x02"))


def is_r_data(start: bytes) -> bool:
    """Any packed file counts, so that it is unpacked and then told by what it holds."""
    return start.startswith((*PACKED, *R_SIGNATURES))


def is_saved_posterior(path: Path) -> bool:
    """Whether this is NetCDF that melsy wrote. Only one that will not open is an error."""
    with path.open("rb") as file:
        if file.read(len(HDF5_SIGNATURE)) != HDF5_SIGNATURE:
            return False
    import h5py

    try:
        with h5py.File(path) as stored:
            return "melsy_format" in stored.attrs
    except (OSError, KeyError, RuntimeError, ValueError) as error:
        raise unreadable(path, error) from None


def unreadable(path: Path, error: Exception) -> InputError:
    """A sound file may be locked by the program that wrote it, or be HDF5 of another kind."""
    if "truncated file" in str(error):
        return InputError(f"{path}: {CUT_OFF}")
    return InputError(
        f"{path}: melsy cannot read this as NetCDF ({error}). Close any program that has it open, "
        "and copy or write it again; or export the draws as CSV."
    )
