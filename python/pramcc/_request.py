"""From a call's arguments to something that the extension reads: files, or a table."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from . import _tables
from ._columns import is_instance, to_ids
from ._files import Content, File, Reading
from ._tables import Table

#: A column's name, or the names of an id's parts.
Columns = str | Sequence[str]
#: Values that stand for no id.
Missing = str | int | Iterable[str | int]


@dataclass(frozen=True)
class Request:
    """One source of rows, as the user gave it."""

    data: Any
    content: Content
    first: Columns | None = None
    second: Columns | None = None
    #: A column's name; for pairs, the weights themselves.
    weight: Any = None
    bipartite: bool = False
    missing: Missing = ()

    @property
    def ends(self) -> tuple[str, str]:
        """What the call names its two columns."""
        return ("vertex", "key") if self.content == "groups" else ("source", "target")

    def reading(self, file: File) -> Reading:
        if (self.first is None) != (self.second is None):
            raise TypeError("name both columns or neither")
        if not isinstance(self.weight, str | int | None):
            raise TypeError("for a table or a file, weight must name a column")
        options = dataclasses.replace(file, missing=as_words(file.missing) + as_words(self.missing))
        return Reading(
            **vars(options),
            content=self.content,
            columns=None if self.first is None else (as_words(self.first), as_words(self.second)),
            weight=None if self.weight is None else str(self.weight),
            bipartite=self.bipartite,
        )

    def open_table(self, needs_weights: bool) -> tuple[Table, Reading]:
        request = self._with_named_columns(needs_weights)
        reading = request.reading(File(""))
        first, second = reading.columns or ([], [])
        named = [*first, *second, *filter(None, [reading.weight])]
        is_all_named = reading.columns and (reading.weight or not needs_weights)
        data = _with_index(request.data, named, guesses_ends=self.content == "edges" and not first)
        table = _tables.open_table(data, named if is_all_named else None)
        for name in named:
            if name not in table.names and not name.isdigit():
                raise ValueError(f"there is no column {name!r}; the columns are {table.names}")
        return _with_flat_ids(table, reading)

    def _with_named_columns(self, needs_weights: bool) -> "Request":
        data = self.data
        if self.content == "vertices":
            # Series and chunked arrays are Arrow streams too, but of one bare column.
            is_column = isinstance(data, pa.ChunkedArray) or hasattr(data, "dtype")
            if _tables.is_table(data) and not is_column:
                return self
            column = data if is_column or isinstance(data, pa.Array | bytes) else list(data)
            return dataclasses.replace(self, data={"vertex": to_ids(column)})
        if _tables.is_table(data):
            return self
        weights = self.weight
        if is_networkx(data):
            if weights is None and needs_weights and _is_weighted(data):
                weights = "weight"
            if isinstance(weights, str):
                weights = [weight for *_, weight in data.edges(data=weights)]
            data = list(data.edges())
        if self.first is not None or self.second is not None or isinstance(weights, str):
            raise TypeError(f"{type(self.data).__name__} has no named columns")
        table = dict(zip(self.ends, _tables.pair_columns(data), strict=True))
        if weights is not None:
            table["weight"] = weights
        weight = None if weights is None else "weight"
        first, second = self.ends
        return dataclasses.replace(self, data=table, first=first, second=second, weight=weight)


def is_networkx(data: object) -> bool:
    return is_instance(data, "networkx", "Graph")


def _is_weighted(graph: Any) -> bool:
    return all(weight is not None for *_, weight in graph.edges(data="weight"))


def _with_index(data: Any, named: list[str], guesses_ends: bool) -> Any:
    """A pandas frame with those levels of its index as last columns that may be meant.

    Those are the named ones; and for a guess, several, since `groupby` leaves the ends there.
    """
    if not is_instance(data, "pandas", "DataFrame"):
        return data
    levels = [name for name in data.index.names if isinstance(name, str) and name not in data]
    if not (guesses_ends and len(levels) > 1):
        levels = [name for name in levels if name in named]
    if not levels:
        return data
    widened = data.copy(deep=False)
    for name in levels:
        widened[name] = data.index.get_level_values(name)
    return widened


def as_words(values: Any) -> list[str]:
    is_one = isinstance(values, str | bytes) or not isinstance(values, Iterable)
    words = [values] if is_one else values
    return [word.decode() if isinstance(word, bytes) else str(word) for word in words]


def _with_flat_ids(table: Table, reading: Reading) -> tuple[Table, Reading]:
    """The same, with each struct that is an id as the columns of its parts."""
    if reading.columns is not None:
        first, second = reading.columns
        id_names = first + second if reading.content == "edges" else first
    elif table.names[:1] == ["vertex"] or len(table.names) == 1:
        id_names = table.names
    else:
        return table, reading
    schema = table.sample().schema
    parts = {
        field.name: [part.name for part in field.type]
        for field in schema
        if field.name in id_names and pa.types.is_struct(field.type)
    }
    if not parts:
        return table, reading
    if reading.content == "edges":
        parts = {name: [f"{name}_{part}" for part in parts[name]] for name in parts}
    if reading.columns is not None:
        first, second = (
            [part for name in end for part in parts.get(name, [name])] for end in reading.columns
        )
        reading = dataclasses.replace(reading, columns=(first, second))
    elif reading.content == "vertices":
        reading = dataclasses.replace(reading, columns=(next(iter(parts.values())), []))
    structs = {table.names.index(name): names for name, names in parts.items()}
    return _tables.Flattened(table, structs), reading
