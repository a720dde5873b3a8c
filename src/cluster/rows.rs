//! A batch of records on its way from a reader to the graph.

use super::Id;
use super::ids::{Key, Keys};
use crate::graph::Edge;

/// Pairs of ids. A vertex without an edge is a pair of itself.
#[derive(Default)]
pub(crate) struct Rows {
    /// The pairs, for as long as all ids are integers that fit a `u32`.
    pub small: Vec<Edge>,
    /// The pairs' ends one after the other, once any id does not.
    pub ends: Keys,
    /// Empty, or for each pair the key that its vertex shares with others.
    pub groups: Keys,
    /// Empty, or a weight for each pair.
    pub weights: Vec<f64>,
    /// The pairs that stand for edges.
    pub edges: u64,
    /// Whether ids came typed as text, even if they spell integers.
    pub typed_as_text: bool,
    pub order: Order,
}

/// A batch's place in the input. Batches arrive in any order, and this restores theirs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Order {
    /// The number of the file, stream or slice.
    pub source: u64,
    /// Ascends within the source.
    pub position: u64,
}

impl Order {
    pub fn plus(self, positions: u64) -> Self {
        Self { position: self.position + positions, ..self }
    }
}

impl Rows {
    pub fn clear(&mut self) {
        self.small.clear();
        self.ends.clear();
        self.groups.clear();
        self.weights.clear();
        self.edges = 0;
    }

    pub fn len(&self) -> usize {
        self.small.len() + self.ends.len() / 2
    }

    /// Text that is the usual spelling of an integer is that integer.
    #[inline]
    pub fn text_key(&mut self, text: &[u8]) -> Key {
        self.ends.key(text)
    }

    #[inline]
    pub fn key(&mut self, id: Id) -> Key {
        self.typed_as_text |= matches!(id, Id::Text(_));
        self.ends.key_of(id)
    }

    #[inline(always)]
    pub fn push_small_edge(&mut self, v: u32, u: u32) {
        self.edges += 1;
        if self.ends.is_empty() {
            self.small.push((v, u));
        } else {
            self.push_pair(Key::from(v), Key::from(u));
        }
    }

    /// An edge, or if an end is missing, the other end alone. Returns whether a pair was added.
    #[inline]
    pub fn push(&mut self, v: Option<Key>, u: Option<Key>) -> bool {
        self.edges += u64::from(v.is_some() & u.is_some());
        v.or(u).zip(u.or(v)).map(|(v, u)| self.push_pair(v, u)).is_some()
    }

    #[inline]
    pub fn push_vertex(&mut self, vertex: Key) {
        self.push_pair(vertex, vertex);
    }

    /// A vertex and the key it has, if any.
    #[inline]
    pub fn push_member(&mut self, vertex: Key, group: Option<Id>) {
        self.push_vertex(vertex);
        self.edges += u64::from(group.is_some());
        let group = group.map_or(Key::ABSENT, |id| self.groups.key_of(id));
        self.groups.push(group);
    }

    #[inline]
    fn push_pair(&mut self, v: Key, u: Key) {
        match (v.as_u32(), u.as_u32()) {
            (Some(v), Some(u)) if self.ends.is_empty() => self.small.push((v, u)),
            _ => {
                self.widen();
                self.ends.push(v);
                self.ends.push(u);
            }
        }
    }

    /// Moves the small pairs to `ends`.
    #[inline]
    pub fn widen(&mut self) {
        if !self.small.is_empty() {
            self.small
                .drain(..)
                .flat_map(|(v, u)| [v, u])
                .for_each(|end| self.ends.push(Key::from(end)));
        }
    }

    /// The largest id, or `u64::MAX` if some id is not small.
    pub fn largest(&self) -> u64 {
        let largest_small = self.small.iter().fold(0, |largest, &(v, u)| v.max(u).max(largest));
        if self.ends.is_empty() { largest_small.into() } else { u64::MAX }
    }
}
