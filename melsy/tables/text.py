"""From a path to text: the one place that opens and decodes a user's file."""

import codecs
import os
import re
from pathlib import Path

from melsy.tables import limits
from priors.errors import InputError, located

FilePath = str | os.PathLike[str]

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
CODE_PAGE = "cp1252"  # Windows code pages agree on digits and signs, so only names can suffer


def read_text(path: FilePath) -> str:
    """The whole of a text file, in whatever encoding it was saved, with plain line ends."""
    data = read_bytes(path)
    with located(file_name(path)):
        text = decode(data, find_encoding(data))
        check_is_text(text)
    return text


def read_head(path: FilePath) -> str:
    """The first megabyte, decoded, to tell a file's kind by. A binary file is not refused."""
    data = read_bytes(path, limits.HEAD_BYTES)
    return decode(data, find_encoding(data))


def file_name(path: FilePath) -> str:
    """How messages name a file."""
    return Path(path).name or os.fspath(path)


def read_bytes(path: FilePath, size: int | None = None) -> bytes:
    """The first `size` bytes of a file, or all of it."""
    with located(os.fspath(path)):
        try:
            data = _read(Path(path), size)
        except FileNotFoundError:
            raise InputError("there is no such file. Check the name and the folder.") from None
        except OSError as error:
            raise InputError(
                f"the file cannot be read ({error.strerror}). "
                "Check its permissions, and close it if it is open in Excel."
            ) from None
        if not data:
            raise InputError("the file is empty. Save it again.")
    return data


def _read(path: Path, size: int | None) -> bytes:
    if path.is_dir():
        raise InputError("this is a folder. Name a file inside it.")
    if path.exists() and not path.is_file():
        raise InputError("this is a pipe or a device. Save the data as a file, and name that.")
    if size is None:
        limits.check_limit(path.stat().st_size, limits.MAX_FILE_BYTES, "bytes")
    with path.open("rb") as file:
        return file.read(size)


def find_encoding(data: bytes) -> str:
    """The encoding of a file that starts with these bytes."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(data)  # the head may end mid-letter
    except UnicodeDecodeError:
        # One damaged byte must not garble every accented letter of a UTF-8 file.
        sound = len(data.decode("utf-8", "ignore")) - len(data.decode("ascii", "ignore"))
        damaged = data.decode("utf-8", "replace").count("\ufffd")
        return "utf-8" if sound > damaged else CODE_PAGE
    return "utf-8"


def decode(data: bytes, encoding: str) -> str:
    """Text with plain line ends. A damaged letter becomes U+FFFD, which no number contains."""
    text = data.decode(encoding, errors="replace").replace("\ufeff", "")
    return re.sub(r"\r\r\n|\r\n?", "\n", text).removesuffix("\x1a")  # DOS's end-of-file mark


def check_is_text(text: str) -> None:
    if "\0" in text:
        raise InputError(
            "this is not a text file, nor any other kind that melsy reads: it holds zero bytes. If "
            "it is compressed, unpack it; otherwise save it again as plain text, or from R with "
            "saveRDS()'s defaults."
        )
    if not text.strip():
        raise InputError("the file is empty. Save it again.")
