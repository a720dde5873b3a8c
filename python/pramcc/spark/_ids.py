"""Ids in a working form that Spark and the library order alike, and back in the user's types.

A plain id works as a 64-bit integer if it can, and an id of several parts as a struct. A row
without an id has a null.
"""

import functools
import operator
from collections.abc import Sequence
from dataclasses import dataclass

from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql import types as T

from ._columns import Field, refusal

INTEGER_TYPES = [T.ByteType(), T.ShortType(), T.IntegerType(), T.LongType()]
TEXT_TYPES = (T.StringType, T.VarcharType, T.CharType)
WIDEST_DECIMAL = T.DecimalType(38, 0)
DIGITS_OF_LONG = 18
# Beyond so many bits, a float stands for several integers.
EXACT_BITS: dict[T.DataType, int] = {T.FloatType(): 24, T.DoubleType(): 53}


@dataclass(frozen=True)
class IdType:
    """The user's type for each part. `names` are those of the parts, and None for a plain id."""

    parts: list[T.DataType]
    names: list[str] | None
    missing: list[str]

    def to_working(self, fields: Sequence[Field]) -> Column:
        parts = [self._part(*pair) for pair in zip(fields, self.parts, strict=True)]
        if self.names is None:
            return parts[0]
        is_whole = functools.reduce(operator.and_, [part.isNotNull() for part in parts])
        named = [part.alias(f"part{position}") for position, part in enumerate(parts)]
        return F.when(is_whole, F.struct(*named))

    def restore(self, ids: Column) -> Column:
        if self.names is None:
            return _restore(ids, self.parts[0])
        parts = [_restore(ids[f"part{at}"], part) for at, part in enumerate(self.parts)]
        return F.struct(*[part.alias(name) for part, name in zip(parts, self.names, strict=True)])

    def _part(self, field: Field, common: T.DataType) -> Column:
        values = _without_fraction(field)
        if common == T.DateType():
            working = F.unix_date(values.cast(common)).cast("long")
        else:
            working = values.cast(_working_type(common))
        if common in (T.StringType(), T.BinaryType()):
            working = F.when(F.octet_length(working) > 0, working)
        if self.missing and not field.is_constant:
            working = F.when(~values.cast("string").isin(self.missing), working)
        return working


def _without_fraction(field: Field) -> Column:
    """Decimals and floats as integers. pandas writes integers with gaps as floats, with NaN."""
    values = field.values
    problem = refusal("the id ", values, f" in {field.name!r} is not exactly an integer")
    if isinstance(field.type, T.DecimalType) and field.type.scale > 0:
        return F.when(values != F.floor(values), problem).otherwise(F.floor(values))
    if field.type in EXACT_BITS:
        is_inexact = (values % 1 != 0) | (F.abs(values) >= 2 ** EXACT_BITS[field.type])
        return F.when(F.isnan(values), None).when(is_inexact, problem).otherwise(F.floor(values))
    return values


def common_type(fields: Sequence[Field]) -> T.DataType:
    """The type that holds the ids of all `fields`."""
    for field in fields:
        collation = getattr(field.type, "collation", None) or "UTF8_BINARY"
        if collation != "UTF8_BINARY":
            raise TypeError(
                f"the column {field.name!r} has the collation {collation}, and ids are compared "
                "by their bytes; give equal ids one spelling, and collate it as UTF8_BINARY"
            )
    types = [T.LongType() if field.type in EXACT_BITS else field.type for field in fields]
    known = [id_type for id_type in types if id_type != T.NullType()]
    if all(id_type in INTEGER_TYPES for id_type in known):
        return next((wide for wide in reversed(INTEGER_TYPES) if wide in known), T.LongType())
    if all(isinstance(id_type, TEXT_TYPES) for id_type in known):
        return T.StringType()
    if len(set(known)) == 1 and isinstance(known[0], T.DecimalType | T.DateType | T.BinaryType):
        return known[0]
    if all(is_number(id_type) for id_type in known):
        return WIDEST_DECIMAL
    found = " and ".join(sorted({field.type.simpleString() for field in fields}))
    columns = ", ".join(dict.fromkeys(repr(field.name) for field in fields))
    raise TypeError(
        f"ids must be all integers, strings, binaries or dates, not {found} as in {columns}"
    )


def common_type_of_sides(fields: Sequence[Field]) -> T.DataType:
    """For two id spaces, of which one may have integers and the other text."""
    types = [common_type([field]) for field in fields]
    is_mixed = T.StringType() in types and any(map(is_number, types))
    is_plain = all(id_type == T.StringType() or is_number(id_type) for id_type in types)
    return T.StringType() if is_mixed and is_plain else common_type(fields)


def is_number(id_type: T.DataType) -> bool:
    return id_type in INTEGER_TYPES or isinstance(id_type, T.DecimalType)


def _working_type(id_type: T.DataType) -> T.DataType:
    if isinstance(id_type, T.DecimalType):
        fits = id_type.precision - id_type.scale <= DIGITS_OF_LONG
        return T.LongType() if fits else WIDEST_DECIMAL
    return T.LongType() if id_type in INTEGER_TYPES else id_type


def _restore(ids: Column, id_type: T.DataType) -> Column:
    return F.date_from_unix_date(ids.cast("int")) if id_type == T.DateType() else ids.cast(id_type)
