"""Finding the user's columns by name, and refusing their bad values."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass

from pyspark.errors import PySparkException
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql import types as T

from .._request import Columns

REFUSAL = re.compile(r"pramcc refuses: (.*?) \(end of refusal\)", re.DOTALL)


@dataclass(frozen=True)
class Field:
    """One of the user's columns, or a field of one."""

    name: str
    type: T.DataType
    values: Column
    #: Whether it is our own, such as the side of an id, and so never a missing value.
    is_constant: bool = False


class Table:
    """A user's frame. Columns are taken by position, so no character of a name needs quoting."""

    def __init__(self, frame: DataFrame) -> None:
        self._schema = frame.schema
        setting = frame.sparkSession.conf.get("spark.sql.caseSensitive")
        self._is_case_sensitive = str(setting).lower() == "true"
        self.names = self._schema.fieldNames()
        self.frame = frame.toDF(*[f"column{position}" for position in range(len(self.names))])

    def field(self, name: str) -> Field:
        """The column of exactly this name, or else the one that Spark would take for it."""
        matches = [at for at, known in enumerate(self.names) if known == name]
        if not matches and not self._is_case_sensitive:
            matches = [at for at, known in enumerate(self.names) if known.lower() == name.lower()]
        if len(matches) != 1:
            raise ValueError(f"expected one column {name!r}; the columns are {self.names}")
        found = self._schema[matches[0]]
        return Field(found.name, found.dataType, F.col(f"column{matches[0]}"))

    def fields(self, names: Columns) -> list[Field]:
        fields = [self.field(name) for name in ([names] if isinstance(names, str) else names)]
        if not fields:
            raise ValueError("a list of columns must name at least one")
        return fields

    def parts(self, names: Columns) -> list[Field]:
        """The parts of an id: these columns, with each struct as its fields."""
        parts = []
        for field in self.fields(names):
            if isinstance(field.type, T.StructType):
                parts += [Field(it.name, it.dataType, field.values[it.name]) for it in field.type]
            else:
                parts.append(field)
        return parts

    def vertex_parts(self, count: int) -> list[Field]:
        """For a frame of vertices whose ids have `count` parts."""
        named = [name for name in self.names if name.lower() in ("id", "vertex")]
        for candidate in (self.names, named):
            if candidate and len(parts := self.parts(candidate)) == count:
                return parts
        wanted = "one column" if count == 1 else f"the {count} columns of an id"
        raise ValueError(f"it is unclear which of {self.names} holds the vertices; select {wanted}")


def refusal(*words: str | Column) -> Column:
    """An expression that fails the job, for `refusals_as_errors` to report."""
    message = [F.lit(word).cast("string") for word in words]
    return F.raise_error(F.concat(F.lit("pramcc refuses: "), *message, F.lit(" (end of refusal)")))


@contextlib.contextmanager
def refusals_as_errors() -> Iterator[None]:
    try:
        yield
    except PySparkException as error:
        if refused := REFUSAL.search(str(error)):
            raise ValueError(refused[1]) from None
        raise
