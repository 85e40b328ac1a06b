"""Ids kept as one text. A string for each would take longer to make than the file takes to read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

from balsep_cli.arrays import Amounts


@dataclass(frozen=True, eq=False, repr=False)
class PackedIds(Sequence[str]):
    """Id v starts at `offsets[v]` in the UTF-8 `text`, and a zero byte ends it."""

    text: bytes
    offsets: Amounts

    def __len__(self) -> int:
        return len(self.offsets) - 1

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[vertex] for vertex in chosen]
        return self.text[self.offsets[chosen] : self.offsets[chosen + 1] - 1].decode()

    def __iter__(self) -> Iterator[str]:
        return iter(self.text.decode().split("\0")[:-1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedIds | list | tuple) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))
