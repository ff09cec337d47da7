"""An Arrow schema, as far as Polars does not show it: repeated names, dictionaries, metadata.

The layout is that of Schema.fbs and Message.fbs in Arrow's specification, which are FlatBuffers.
"""

import struct
from dataclasses import dataclass, field
from typing import IO, Self

#: By their number in the union `Type`. Polars panics on these.
UNREADABLE_TYPES = {14: "union", 22: "run-end encoded", 25: "list view", 26: "list view"}
DECIMAL = 7
CONTINUATION = b"\xff\xff\xff\xff"


@dataclass(frozen=True)
class Field:
    name: str
    dictionary: bool
    #: Its type, or that of a value in it, if Polars cannot read it.
    unreadable: str | None


@dataclass(frozen=True)
class Schema:
    fields: list[Field] = field(default_factory=list)
    metadata: dict[str, bytes] = field(default_factory=dict)


def stream_schema(stream: IO[bytes]) -> Schema:
    """Read the message that a stream starts with."""
    if (length := stream.read(4)) == CONTINUATION:
        length = stream.read(4)
    message = _Table.at(stream.read(int.from_bytes(length, "little")), 0)
    return _schema(message.table(2))


def file_schema(file: IO[bytes]) -> Schema:
    """Read a file's footer, which its length and "ARROW1" follow."""
    file.seek(-10, 2)
    length, mark = struct.unpack("<i6s", file.read(10))
    if mark != b"ARROW1":
        raise EOFError("its end is missing")
    file.seek(-10 - length, 2)
    return _schema(_Table.at(file.read(length), 0).table(1))


@dataclass(frozen=True)
class _Table:
    """A FlatBuffers table. Its slots are numbered in the order of their declaration."""

    data: bytes
    start: int

    @classmethod
    def at(cls, data: bytes, pointer: int) -> Self:
        return cls(data, pointer + struct.unpack_from("<I", data, pointer)[0])

    def place(self, slot: int) -> int:
        """Return where a slot's value is, or 0 if it has none."""
        slots = self.start - self._number("<i", self.start)
        if 4 + 2 * slot >= self._number("<H", slots):
            return 0
        offset = self._number("<H", slots + 4 + 2 * slot)
        return offset and self.start + offset

    def number(self, slot: int, layout: str) -> int:
        return (place := self.place(slot)) and self._number(layout, place)

    def table(self, slot: int) -> Self:
        return self.at(self.data, self.place(slot))

    def tables(self, slot: int) -> list[Self]:
        start, count = self._vector(slot)
        return [self.at(self.data, start + 4 * index) for index in range(count)]

    def string(self, slot: int) -> bytes:
        start, count = self._vector(slot)
        return self.data[start : start + count]

    def _vector(self, slot: int) -> tuple[int, int]:
        if not self.place(slot):
            return 0, 0
        start = self.table(slot).start
        return start + 4, self._number("<I", start)

    def _number(self, layout: str, place: int) -> int:
        return int(struct.unpack_from(layout, self.data, place)[0])


def _schema(schema: _Table) -> Schema:
    fields = [
        Field(each.string(0).decode(errors="replace"), bool(each.place(4)), _unreadable(each))
        for each in schema.tables(1)
    ]
    pairs = schema.tables(2)
    return Schema(fields, {p.string(0).decode(errors="replace"): p.string(1) for p in pairs})


def _unreadable(field: _Table) -> str | None:
    kind = field.number(2, "<B")
    if kind == DECIMAL and field.table(3).number(2, "<i") == 256:
        return "256-bit decimal"
    inner = filter(None, map(_unreadable, field.tables(5)))
    return UNREADABLE_TYPES.get(kind) or next(inner, None)
