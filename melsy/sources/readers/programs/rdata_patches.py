"""rdata's parser and converter, patched and held to limits. Only this module knows their insides.

rdata 1.1 keeps a function's table of repeated bytecode while it reads a function within it, and
asserts that every function has attributes. Here the table starts afresh, and code is not converted.
"""

import codecs
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from rdata.conversion import DEFAULT_CLASS_MAP, SimpleConverter
from rdata.parser import DEFAULT_ALTREP_MAP, RObject, RObjectType
from rdata.parser._ascii import ParserASCII
from rdata.parser._parser import BYTECODE_SPECIAL_SET, Parser, get_altrep_name
from rdata.parser._xdr import ParserXDR

from melsy.sources.readers.programs.s4 import is_flr
from melsy.sources.signatures import CUT_OFF
from melsy.tables import limits
from melsy.tables.text import CODE_PAGE
from priors.errors import InputError

DEEPEST = 3000  # each argument of a call, and each object of a workspace, is a level
_OF_BYTECODE = {kind.value for kind in BYTECODE_SPECIAL_SET}
_RAW, _NULL, _IS_S4 = 24, 254, 16
# Marks that rdata lacks (a package, base's namespace, no value yet), and ones laid out like them.
_STAND_INS = {248: 249, 250: _NULL, 252: _NULL}
_CODE = {"CLO", "PROM", "LANG", "DOT", "EXPR", "BCODE", "EXTPTR", "SPECIAL", "BUILTIN"}


def load(content: bytes) -> tuple[Any, list[str]]:
    """What an unpacked .rds or .rda holds, and the classes of its S4 objects. Code is None."""
    if content.startswith((b"A\r", b"RDA")):  # the text form, whose own returns are escaped
        content = content.replace(b"\r", b"")
    content = content[5:] if content.startswith(b"RD") else content
    parser = (_Binary if content.startswith(b"X") else _Text)(content[2:])
    with _room_to_nest():
        parsed = parser.parse_whole()
        converter = _Converter(parsed.extra.encoding)
        return converter.convert(parsed.object), list(dict.fromkeys(converter.s4_classes))


@contextmanager
def _room_to_nest() -> Iterator[None]:
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(before + 5 * DEEPEST)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


class _PatchedParser(Parser):  # type: ignore[misc]
    def __init__(self, data: bytes) -> None:
        super().__init__(data, expand_altrep=True, altrep_constructor_dict=DEFAULT_ALTREP_MAP)
        self._size, self._depth, self._objects, self._generated = len(data), 0, 0, 0
        self._put_back: list[int] = []

    def parse_whole(self) -> Any:
        try:
            parsed = self.parse_all()
        except InputError:
            raise
        except Exception:
            if self.file.read(1):
                raise
            raise InputError(CUT_OFF) from None
        if self.file.read().strip():  # an editor may add blank lines to the text form
            raise InputError(
                "more follows the first object in this R file, as when files are joined. Save "
                "just the one that you want, with saveRDS()."
            )
        return parsed

    def parse_int(self) -> int:
        return self._put_back.pop() if self._put_back else super().parse_int()

    def parse_R_object(
        self, reference_list: Any = None, bytecode_rep_list: Any = None, info_int: int | None = None
    ) -> RObject:
        self._count(1)
        self._depth += 1
        limits.check_limit(self._depth, DEEPEST, "levels of nesting")
        if info_int not in _OF_BYTECODE:
            bytecode_rep_list = info_int = None
            self._put_back.append(self._known_flags())
        found = super().parse_R_object(reference_list, bytecode_rep_list, info_int)
        self._depth -= 1
        return found

    def _known_flags(self) -> int:
        """The next object's flags. Raw bytes are passed over, and stand as an empty S4 object."""
        flags = self.parse_int()
        if flags & 0xFF != _RAW:
            return _STAND_INS.get(flags, flags)
        self._skip_bytes(self._length())
        return flags - _RAW + RObjectType.S4.value

    def _parse_bytecode(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
        if bytecode_rep_list is None:
            bytecode_rep_list = [None] * self._count(self._length())
        return super()._parse_bytecode(reference_list, bytecode_rep_list)

    def _parse_vector_value(self, reference_list: Any, bytecode_rep_list: Any = None) -> Any:
        self._put_back.append(length := self._length())
        limits.check_limit(length, limits.MAX_ROWS, "objects")
        return super()._parse_vector_value(reference_list, bytecode_rep_list)

    def _parse_array(self, dtype: Any) -> Any:
        values = self._parse_array_values(dtype, length := self._length())
        if values.size < length:
            raise _cut_short(length)
        return values

    def expand_altrep_to_object(self, info: RObject, state: RObject) -> Any:
        """R saves 1:n as three numbers, however large n is."""
        if (name := get_altrep_name(info)).startswith(b"compact"):
            self._generated += abs(int(state.value[0]))
            limits.check_limit(self._generated, limits.MAX_CELLS, "cells")
        if name == b"deferred_string":
            self._count(len(state.value[0].value))
        return super().expand_altrep_to_object(info, state)

    def _length(self) -> int:
        if not 0 <= (length := self.parse_int()) <= self._size:
            raise _cut_short(length)
        return length

    def _count(self, objects: int) -> int:
        self._objects += objects
        limits.check_limit(self._objects, limits.MAX_ROWS, "objects")
        return objects


class _Binary(_PatchedParser, ParserXDR):  # type: ignore[misc]
    def _skip_bytes(self, count: int) -> None:
        self.file.read(count)


class _Text(_PatchedParser, ParserASCII):  # type: ignore[misc]
    def _skip_bytes(self, count: int) -> None:
        for _ in range(count):
            self.file.readline()


def _cut_short(length: int) -> InputError:
    return InputError(
        f"this R file is damaged or cut off: it declares {length:,} values, and does not hold "
        "them. Copy it or save it again."
    )


class _Converter(SimpleConverter):  # type: ignore[misc]
    def __init__(self, native_encoding: str | None) -> None:
        """Files from R 3.5 on name the encoding of the machine that saved them."""
        self._code_page = _code_page(native_encoding)
        factors = {name: DEFAULT_CLASS_MAP[name] for name in ("factor", "ordered")}
        tables = {"data.frame": _data_frame, "mts": _yearly_series}
        super().__init__(factors | tables, default_encoding="utf-8")
        self.s4_classes: list[str] = []
        self._entered: set[int] = set()

    def _convert_next(self, data: RObject) -> Any:
        item = data.referenced_object or data
        if (kind := item.info.type.name) in _CODE:
            return None
        if name := self._s4_class(item):
            return self._s4_object(item, name)
        if kind == "ENV":
            return self._environment(item)
        if kind == "CHAR" and isinstance(text := super()._convert_next(item), bytes):
            return text.decode(self._code_page, "replace")  # not UTF-8, whatever its mark
        if kind == "STR":  # NumPy pads each string to the longest, at 4 bytes a letter
            widest = max((len(text.value or b"") for text in item.value), default=0)
            limits.check_limit(4 * widest * len(item.value), limits.MAX_UNPACKED_BYTES, "bytes")
        if kind == "LIST" and item.tag and self._convert_next(item.tag) == "dimnames":
            item.value[0].attributes = None  # rdata fails where the axes' own names repeat
        return super()._convert_next(item)

    def _s4_object(self, item: RObject, name: str) -> Any:
        """One that extends a data frame, an array or a list may serve as that. FLR's never do."""
        found = None
        if item.info.type.name != "S4" and not is_flr(name):
            with suppress(ValueError, TypeError, KeyError, AssertionError):
                found = super()._convert_next(item)
        if not hasattr(found, "columns"):
            self.s4_classes.append(name)
        return found

    def _s4_class(self, item: RObject) -> str | None:
        """One that extends a matrix or a data frame is marked only by a bit."""
        attribute = item.attributes if item.info.object and item.info.gp & _IS_S4 else None
        while attribute is not None and attribute.tag is not None:
            if self._convert_next(attribute.tag) == "class":
                return str(self._convert_next(attribute.value[0])[0])
            attribute = attribute.value[1]
        return None

    def _environment(self, item: RObject) -> dict[str, Any] | None:
        """Its own objects, the first time that it is met: it may well hold itself."""
        if id(item) in self._entered:
            return None
        self._entered.add(id(item))
        parts = [self._convert_next(item.value.frame)]
        parts += self._convert_next(item.value.hash_table) or []
        return {name: value for part in parts if part for name, value in part.items()}


def _code_page(native_encoding: str | None) -> str:
    """For text that is not UTF-8: the file's own encoding, or else that of Western Windows."""
    with suppress(LookupError, ValueError):
        if (name := codecs.lookup(native_encoding or "").name) not in ("ascii", "utf-8"):
            return name
    return CODE_PAGE


def _data_frame(columns: Any, attributes: Mapping[str, Any]) -> Any:
    """One that holds a matrix or a list as a column stays a list."""
    is_flat = isinstance(columns, Mapping) and {getattr(x, "ndim", 0) for x in columns.values()}
    if is_flat != {1}:
        return columns
    plain = {name: x.to_numpy() if hasattr(x, "coords") else x for name, x in columns.items()}
    return DEFAULT_CLASS_MAP["data.frame"](plain, attributes)


def _yearly_series(matrix: Any, attributes: Mapping[str, Any]) -> Any:
    """R's ts keeps its first and last time, and its count in a year, apart from its values."""
    start, _, frequency = attributes["tsp"]
    if frequency != 1 or not hasattr(matrix, "coords"):
        return matrix
    return matrix.assign_coords({matrix.dims[0]: [f"{start + i:g}" for i in range(len(matrix))]})
