//! Which columns hold the ids and the weights. Text tables, Parquet and Arrow share these rules.

use super::names::{self, Pairing};
use crate::cluster::Error;
use crate::cluster::error::quoted;
use crate::io::read::{Content, Reader};

pub(in crate::io::read) struct Columns {
    /// Two columns, or for a list of vertices, one.
    pub ids: Vec<usize>,
    pub weight: Option<usize>,
}

impl Columns {
    /// The first columns, in order.
    pub(super) fn first(reader: &Reader, weighted: bool) -> Self {
        let ids = if reader.content == Content::Vertices { vec![0] } else { vec![0, 1] };
        Self { ids, weight: weighted.then_some(2) }
    }

    /// `names` is empty if the columns have none.
    pub fn choose(reader: &Reader, names: &[Vec<u8>], weighted: bool) -> Result<Self, Error> {
        // Columns chosen for new edges are not meant for the labels file beside them.
        let is_labels_file =
            reader.content == Content::Edges && names == [&b"vertex"[..], b"component"];
        let ids = if !reader.columns.is_empty() && !is_labels_file {
            reader.columns.iter().map(|column| find(column, names)).collect::<Result<_, _>>()?
        } else if names.is_empty() {
            Self::first(reader, weighted).ids
        } else {
            guess_ids(reader.content, names)?
        };
        if ids.first() == ids.get(1) {
            return Err(
                Error::input("both ends are the same column").remedy("name two with --columns")
            );
        }
        let weight = match &reader.weight {
            _ if !weighted => None,
            Some(column) => Some(find(column, names)?),
            None => Some(guess_weight(&ids, names)?),
        };
        Ok(Self { ids, weight })
    }

    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.ids.iter().copied().chain(self.weight)
    }

    /// Each chosen column's name, or else its number.
    pub fn names(&self, names: &[Vec<u8>]) -> Vec<String> {
        let name = |column: usize| {
            names
                .get(column)
                .filter(|name| !name.is_empty())
                .map(|name| String::from_utf8_lossy(name).into_owned())
        };
        self.all().map(|column| name(column).unwrap_or_else(|| (column + 1).to_string())).collect()
    }
}

fn listed(names: &[Vec<u8>]) -> String {
    const SHOWN: usize = 12;
    let shown: Vec<String> = names.iter().take(SHOWN).map(|name| quoted(name)).collect();
    shown.join(", ") + if names.len() > SHOWN { ", …" } else { "" }
}

/// By exact name, then by name in any case, then by number from 1.
fn find(column: &str, names: &[Vec<u8>]) -> Result<usize, Error> {
    let matching = |test: &dyn Fn(&[u8]) -> bool| {
        (0..names.len()).filter(|&index| test(&names[index])).collect::<Vec<_>>()
    };
    let exact = matching(&|name| name == column.as_bytes());
    let found = if exact.is_empty() {
        matching(&|name| name.eq_ignore_ascii_case(column.as_bytes()))
    } else {
        exact
    };
    match (&found[..], column.parse::<usize>()) {
        (&[index], _) => Ok(index),
        ([_, _, ..], _) => {
            Err(Error::input(format!("several columns are named {column:?}"))
                .remedy("give its number"))
        }
        ([], Ok(number)) if number >= 1 && (names.is_empty() || number <= names.len()) => {
            Ok(number - 1)
        }
        _ if names.is_empty() => {
            Err(Error::input(format!("there is no column {column:?}, nor a header"))
                .remedy("give its number, from 1"))
        }
        _ => Err(Error::input(format!(
            "there is no column {column:?}; the columns are {}",
            listed(names)
        ))),
    }
}

fn guess_ids(content: Content, names: &[Vec<u8>]) -> Result<Vec<usize>, Error> {
    let needed = if content == Content::Vertices { 1 } else { 2 };
    let mut candidates: Vec<usize> = (0..names.len()).collect();
    for is_no_id in [names::names_an_index, names::names_a_weight] {
        if candidates.iter().filter(|&&column| !is_no_id(&names[column])).count() >= needed {
            candidates.retain(|&column| !is_no_id(&names[column]));
        }
    }
    let unclear = || {
        Err(Error::input(format!(
            "it is unclear which of the columns {} hold the ids",
            listed(names)
        ))
        .remedy("name two with --columns"))
    };
    match (content, &candidates[..], names::best_pairs(names)) {
        (Content::Vertices, &[first, ..], _) => Ok(vec![
            candidates
                .iter()
                .copied()
                .find(|&column| names::names_a_vertex(&names[column]))
                .unwrap_or(first),
        ]),
        (_, &[first, second], _)
            if content == Content::Groups && names::names_a_vertex(&names[second]) =>
        {
            Ok(if names::names_a_vertex(&names[first]) {
                vec![first, second]
            } else {
                vec![second, first]
            })
        }
        (Content::Edges, &[_, second], _) if names[second].eq_ignore_ascii_case(b"weight") => {
            unclear()
        }
        (_, &[first, second], _) => Ok(vec![first, second]),
        (Content::Edges, &[first, second, ..], Some((pairing, pairs))) => match pairs[..] {
            [pair] if pairing >= Pairing::Ids => Ok(pair.to_vec()),
            [pair, ..] if pairing < Pairing::Ids && pair == [first, second] && pairs.len() == 1 => {
                Ok(pair.to_vec())
            }
            _ if pairs.iter().all(|&[a, _]| names::names_a_weight(&names[a])) => {
                Ok(vec![first, second])
            }
            _ => unclear(),
        },
        // A leading `id` among three or more may number the edges. A third key is not guessed at.
        (Content::Edges, &[first, second, ..], None) if !names::names_a_vertex(&names[first]) => {
            Ok(vec![first, second])
        }
        (_, [] | [_], _) => Err(Error::input(format!(
            "two columns are needed, and there is only {}",
            listed(names)
        ))
        .remedy("if the separator is unusual, pass --separator")),
        _ => unclear(),
    }
}

/// The one column named like a weight, or else the only other one; without names, the third.
fn guess_weight(ids: &[usize], names: &[Vec<u8>]) -> Result<usize, Error> {
    let others: Vec<usize> = (0..names.len())
        .filter(|column| !ids.contains(column) && !names::names_an_index(&names[*column]))
        .collect();
    let named: Vec<usize> =
        others.iter().copied().filter(|&column| names::names_a_weight(&names[column])).collect();
    match (&named[..], &others[..]) {
        (&[column], _) | ([], &[column]) => Ok(column),
        _ if names.is_empty() && !ids.contains(&2) => Ok(2),
        _ => Err(Error::input(
            "thresholds need a column of weights, and it is unclear which that is",
        )
        .remedy("name it with --weight")),
    }
}
