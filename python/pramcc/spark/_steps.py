"""What one machine does in a round of the default method. Nothing here knows of Spark.

Rows are an (n, 3) array of two ids and the smallest vertex that is known to be connected to them.
Edges and memberships take turns:

- `contract` finds the components of a machine's edges, and gives a membership (vertex, label) for
  each of their vertices.
- `link` has all memberships of its vertices, and gives edges between the labels of each. A vertex
  with one membership gives none, which is how the graph shrinks.

Each row goes to the machine that its *place*, a hash, falls to. Later each row gets an answer, the
smallest vertex of its component. Answers travel back in the order in which the rows came, so the
way back looks nothing up, and is as evenly spread as the way there.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native

Ids = NDArray[np.int64]
Hashes = NDArray[np.uint64]
Indices = NDArray[np.int32]
Memo = dict[str, NDArray[Any]]

#: The answer to a membership that was linked to no other. Every id is at most this.
NO_ANSWER = np.iinfo(np.int64).max


@dataclass(frozen=True)
class Outbox:
    """A machine's rows, by ascending place; and what it must remember to answer its own."""

    rows: Ids
    places: Hashes
    memo: Memo


def scramble(ids: Ids | Hashes, salt: int) -> Hashes:
    """A one-to-one hash, by the constants of SplitMix64 (Steele, Lea and Flood, 2014)."""
    hashes = ids.view(np.uint64) + np.uint64(salt * 0x9E3779B97F4A7C15 % 2**64)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        hashes ^= hashes >> np.uint64(shift)
        hashes *= np.uint64(factor)
    hashes ^= hashes >> np.uint64(31)
    return hashes


def start(vertices: Ids, labels: Ids, salt: int) -> Outbox:
    """The first memberships. `vertices` ascend, and each label is the smallest of its component."""
    places = scramble(vertices, salt)
    order = np.argsort(places)
    rows = np.column_stack([vertices[order], labels[order]])
    return Outbox(rows, places[order], {"memberships": rows})


def contract(edges: Ids, salt: int) -> Outbox:
    """Labels each component of `edges` by its vertex that is earliest in the order of `salt`."""
    ends = np.concatenate([edges[:, 0], edges[:, 1]])
    places, first_ends, numbers = _distinct(scramble(ends, salt))
    sources, targets = numbers.reshape(2, -1)
    count, components = _components(len(places), sources, targets)

    vertices = ends[first_ends]
    smallest = _smallest_by(components[sources], _smallest_of(edges), count)
    # Components are numbered by their first vertices, so each new number marks a label.
    labels = vertices[_starts(np.maximum.accumulate(components))]
    rows = np.column_stack([vertices, labels[components], smallest[components]])
    memo: Memo = {"of_edge": components[sources], "of_vertex": components, "smallest": smallest}
    return Outbox(rows, places, memo)


def link(memberships: Ids, salt: int, sender: int, longest_star: int) -> Outbox:
    """Edges from each vertex's first label to its others.

    An edge goes to its end that is later in the order of `salt`. `contract` then labels at least
    all of that end's earlier neighbors alike, so in expectation at most 3/4 of the vertices are
    labels. An end with more than `longest_star` edges here is a hub: those go to a place of their
    own, which depends on the `sender`.
    """
    _, firsts, vertex_of = _distinct(memberships[:, 0])
    is_first = np.zeros(len(memberships), bool)
    is_first[firsts] = True
    others = np.flatnonzero(~is_first)
    their_firsts = firsts[vertex_of[others]]

    edges = memberships[others]
    edges[:, 0] = memberships[their_firsts, 1]
    if edges.shape[1] == 3:
        edges[:, 2] = np.minimum(edges[:, 2], memberships[their_firsts, 2])
    kept, twin_of = _drop_most_repeats(edges)
    edges = edges[kept]

    later_ends = np.maximum(scramble(edges[:, 0], salt), scramble(edges[:, 1], salt))
    places, order = _place_stars(later_ends, sender, longest_star)
    position = np.empty(len(order), np.int32)
    position[order] = np.arange(len(order), dtype=np.int32)

    # All edges of a vertex get one answer, so its first membership may take that of any.
    edge_of = np.full(len(memberships), len(edges), np.int32)
    edge_of[others] = edge_of[their_firsts] = position[twin_of]
    return Outbox(edges[order], places, {"edge_of": edge_of, "is_first": is_first})


def finish(rows: Ids) -> Ids:
    """The answers to edges or memberships, when one machine has them all."""
    memo = contract(rows, 0).memo
    return np.take(memo["smallest"], memo["of_edge"])


def answer_edges(memo: Memo, answers: Ids) -> Ids:
    """The answers to the edges that `contract` took, from those to its memberships."""
    found = _smallest_by(memo["of_vertex"], answers, len(memo["smallest"]))
    return np.take(np.minimum(memo["smallest"], found), memo["of_edge"])


def answer_memberships(memo: Memo, answers: Ids) -> Ids:
    """The answers to the memberships that `link` took, from those to its edges."""
    return np.take(np.append(answers, NO_ANSWER), memo["edge_of"])


def answer_vertices(memo: Memo, answers: Ids) -> tuple[Ids, Ids]:
    """The vertices that `start` took, and their final labels."""
    vertices, labels = memo["memberships"].T
    smallest, _, components = _distinct(labels)
    found = _smallest_by(components, answers, len(smallest))
    return vertices, np.take(np.minimum(smallest, found), components)


def _smallest_of(rows: Ids) -> Ids:
    """The first rounds leave out the third column, since it is the smaller of the two ids."""
    return rows[:, 2] if rows.shape[1] == 3 else np.minimum(rows[:, 0], rows[:, 1])


def _smallest_by(groups: Indices, values: Ids, count: int) -> Ids:
    smallest = np.full(count, NO_ANSWER)
    np.minimum.at(smallest, groups, values)
    return smallest


def _components(vertices: int, sources: Indices, targets: Indices) -> tuple[int, Indices]:
    count, components = _native.coo_components(
        vertices, sources, targets, True, _native.Settings(1, "auto")
    )
    return count, np.asarray(components).view(np.int32)


def _starts(ascending: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each value differs from the one before."""
    starts = np.ones(len(ascending), bool)
    starts[1:] = ascending[1:] != ascending[:-1]
    return starts


def _distinct(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp], Indices]:
    """The distinct values, ascending; a position of each; and each value's rank among them."""
    order = np.argsort(values)
    ascending = values[order]
    starts = _starts(ascending)
    ranks = np.empty(len(values), np.int32)
    ranks[order] = np.cumsum(starts, dtype=np.int32) - 1
    return ascending[starts], order[starts], ranks


def _drop_most_repeats(rows: Ids) -> tuple[NDArray[np.bool_], Indices]:
    """Which rows to keep, and for each row the position of its twin among those.

    Each row is compared with one that has the same slot in a hash table. That is cheaper than a
    sort, and a repeat that slips through costs only time.
    """
    own = np.arange(len(rows), dtype=np.int32)
    hashes = scramble(scramble(rows[:, 0], 1) ^ rows[:, 1].view(np.uint64), 2)
    slots = (hashes % np.uint64(max(1, len(rows)))).view(np.int64)
    holders = np.empty(len(rows), np.int32)
    holders[slots] = own
    twins = holders[slots]
    twins = np.where((rows[twins] == rows).all(axis=1), twins, own)
    kept = twins == own
    return kept, (np.cumsum(kept, dtype=np.int32) - 1)[twins]


def _place_stars(centres: Hashes, sender: int, longest: int) -> tuple[Hashes, NDArray[np.intp]]:
    """Ascending places for edges with these `centres`, and the order that sorts the edges so."""
    places = scramble(centres, 0)
    order = np.argsort(places)
    places = places[order]
    sizes = np.diff(np.flatnonzero(_starts(places)), append=len(places))
    if not (sizes > longest).any():
        return places, order
    is_hub = np.repeat(sizes > longest, sizes)
    places[is_hub] = scramble(places[is_hub], sender + 1)
    again = np.argsort(places, kind="stable")
    return places[again], order[again]
