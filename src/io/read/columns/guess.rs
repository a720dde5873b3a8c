//! Which two columns are an edge's ends, when the user has not said.
//!
//! Names are the best evidence. Without them the first two columns are the ends, unless they cannot
//! hold ids, or another pair looks more like ids of one kind. Where two readings remain the table
//! is refused, since a wrong merge is worse than a question.

use super::names::{self, Pairing};
use super::profile::{Likeness, Look, Profile};
use super::{TableHead, listed, shapes};
use crate::cluster::Error;

/// Columns further to the right are not weighed as rivals.
const MOST_COLUMNS: usize = 64;

type Pair = [usize; 2];

/// The columns that are no row index or weight by their names, as long as `needed` are left.
fn candidates(table: &TableHead, needed: usize) -> Vec<usize> {
    let mut candidates: Vec<usize> = (0..table.width()).collect();
    for is_no_id in [names::names_an_index, names::names_a_weight] {
        let may_be_id =
            |column: &usize| !table.names.get(*column).is_some_and(|name| is_no_id(name));
        if candidates.iter().filter(|column| may_be_id(column)).count() >= needed {
            candidates.retain(may_be_id);
        }
    }
    candidates
}

fn unclear(table: &TableHead, pairs: &[Pair]) -> Error {
    const SHOWN: usize = 3;
    let columns = match table.names {
        [] => "columns".to_owned(),
        names => format!("of the columns {}", listed(names)),
    };
    let option =
        |pair: &Pair| format!("--columns {},{}", table.label(pair[0]), table.label(pair[1]));
    let options: Vec<String> = pairs.iter().take(SHOWN).map(option).collect();
    let remedy = match options.is_empty() {
        true => "name two with --columns".to_owned(),
        false => format!("pass {}", options.join(" or ")),
    };
    Error::input(format!("it is unclear which {columns} hold the ids")).remedy(remedy)
}

fn too_few(table: &TableHead) -> Error {
    Error::input(format!("two columns are needed, and there is only {}", listed(table.names)))
        .remedy("if the separator is unusual, pass --separator")
}

/// The column of a list of vertices: the one named so, or else the first.
pub(super) fn vertex_column(table: &TableHead) -> usize {
    let candidates = candidates(table, 1);
    let named = candidates.iter().find(|&&column| names::names_a_vertex(table.name(column)));
    named.or(candidates.first()).copied().unwrap_or(0)
}

/// The columns of a vertex and of its key.
pub(super) fn vertex_and_key(table: &TableHead) -> Result<Pair, Error> {
    let is_vertex = |column: usize| names::names_a_vertex(table.name(column));
    match candidates(table, 2)[..] {
        _ if table.names.is_empty() => Ok([0, 1]),
        [first, second] if is_vertex(second) && !is_vertex(first) => Ok([second, first]),
        [first, second] => Ok([first, second]),
        [] | [_] => Err(too_few(table)),
        _ => Err(unclear(table, &[])),
    }
}

/// The columns of an edge's two ends.
pub(super) fn ends(table: &TableHead) -> Result<Pair, Error> {
    let candidates = candidates(table, 2);
    let &[first, second, ..] = &candidates[..] else {
        // Without names, the parser reports the first short line.
        return if table.names.is_empty() { Ok([0, 1]) } else { Err(too_few(table)) };
    };
    let profiles: Vec<Profile> = (0..table.width().min(MOST_COLUMNS).max(second + 1))
        .map(|column| Profile::of(table, column))
        .collect();
    let may_be_end = |&column: &usize| {
        profiles.get(column).is_some_and(Profile::may_hold_ids)
            && !table.names.get(column).is_some_and(|name| names::names_an_attribute(name))
    };
    let eligible = candidates.iter().copied().filter(may_be_end).collect();
    let evidence = Evidence { table, profiles, eligible, leading: [first, second] };

    if let Some(pair) = evidence.named_pair()? {
        return Ok(pair);
    }
    shapes::refuse_other_shapes(table)?;
    if let Some(pair) = shapes::ends_by_format(table) {
        return Ok(pair);
    }
    if candidates.len() == 2 { evidence.only_pair() } else { evidence.pair_by_values() }
}

struct Evidence<'a> {
    table: &'a TableHead<'a>,
    profiles: Vec<Profile<'a>>,
    /// The columns that may be ends, by their names and by their values.
    eligible: Vec<usize>,
    /// The first two candidates.
    leading: Pair,
}

impl Evidence<'_> {
    fn is_eligible(&self, pair: Pair) -> bool {
        pair.iter().all(|column| self.eligible.contains(column))
    }

    fn eligible_pairs(&self) -> Vec<Pair> {
        let with_later =
            |(index, &a): (usize, &usize)| self.eligible[index + 1..].iter().map(move |&b| [a, b]);
        self.eligible.iter().enumerate().flat_map(with_later).collect()
    }

    fn likeness(&self, [a, b]: Pair) -> Likeness {
        self.profiles[a].likeness(&self.profiles[b])
    }

    /// The pair that the names single out, if they do.
    fn named_pair(&self) -> Result<Option<Pair>, Error> {
        let mut pairs = names::pairs(self.table.names);
        // Twins such as `time1` and `time2` say nothing about the ends.
        pairs.retain(|&(pairing, pair)| pairing >= Pairing::Ids || self.is_eligible(pair));
        let Some((pairing, pairs)) = names::surest(&pairs) else { return Ok(None) };
        let is_time =
            |column: usize| self.profiles.get(column).is_some_and(|it| it.look == Look::Time);
        match pairs[..] {
            // `from` and `to` may bound a period.
            [pair] if is_time(pair[0]) && self.eligible.len() >= 2 => {
                Err(unclear(self.table, &[vec![pair], self.eligible_pairs()].concat()))
            }
            [pair] if pairing >= Pairing::Ids => Ok(Some(pair)),
            // `v0` and `v1` may be the first two of a matrix's columns.
            [pair] if self.eligible[..2].iter().all(|column| pair.contains(column)) => {
                shapes::refuse_other_shapes(self.table).map(|()| Some(pair))
            }
            _ => shapes::refuse_other_shapes(self.table).and(Err(unclear(self.table, &pairs))),
        }
    }

    /// The leading pair, where there is no other; unless one of the two is a weight.
    fn only_pair(&self) -> Result<Pair, Error> {
        let [first, second] =
            self.leading.map(|column| self.profiles[column].look == Look::Fraction);
        if first != second || self.table.name(self.leading[1]).eq_ignore_ascii_case(b"weight") {
            return Err(unclear(self.table, &[self.leading]));
        }
        Ok(self.leading)
    }

    fn pair_by_values(&self) -> Result<Pair, Error> {
        let table = self.table;
        // A leading `id` among three or more may number the edges.
        if names::names_a_vertex(table.name(self.leading[0])) {
            return Err(unclear(table, &self.eligible_pairs()));
        }
        if !self.is_eligible(self.leading) {
            return self.pair_among_the_rest();
        }
        let are_named_ids =
            self.leading.iter().all(|&column| names::names_an_id(table.name(column)));
        let is_plain_list =
            table.names.is_empty() && self.profiles.iter().all(|it| it.look == Look::Integer);
        let mut rivals = self.eligible_pairs();
        rivals.retain(|&pair| pair != self.leading && self.is_rival(pair));
        if are_named_ids || is_plain_list || rivals.is_empty() {
            return Ok(self.leading);
        }
        rivals.sort_by_key(|&pair| std::cmp::Reverse(self.likeness(pair)));
        rivals.insert(1, self.leading);
        Err(unclear(table, &rivals))
    }

    /// For a table that starts with a time, a score or the like.
    fn pair_among_the_rest(&self) -> Result<Pair, Error> {
        let are_named_ids =
            |pair: Pair| pair.iter().all(|&column| names::names_an_id(self.table.name(column)));
        let [first, second] = self.leading.map(|column| &self.profiles[column]);
        let mut pairs = self.eligible_pairs();
        match pairs[..] {
            [pair] if self.likeness(pair) > Likeness::Unlike || are_named_ids(pair) => Ok(pair),
            // Ids such as 2304.01 or 2024-03-01, where no other pair could be the ends.
            [] if first.look == second.look
                && (first.shares_values_with(second) || self.table.names.is_empty()) =>
            {
                Ok(self.leading)
            }
            _ => {
                pairs.sort_by_key(|&pair| std::cmp::Reverse(self.likeness(pair)));
                pairs.insert(pairs.len().min(2), self.leading);
                Err(unclear(self.table, &pairs))
            }
        }
    }

    /// Whether `pair` may be the ends as well as the leading pair, or better.
    fn is_rival(&self, pair: Pair) -> bool {
        let [first, second] = self.leading.map(|column| &self.profiles[column]);
        let (leading, likeness) = (self.likeness(self.leading), self.likeness(pair));
        let keeps_first = pair[0] == self.leading[0];
        let other = &self.profiles[pair[1]];
        // The first column may be sorted, and then shows few values.
        let is_varied = likeness == Likeness::SharedValues && other.distinct.len() > 2
            || other.is_varied() && (keeps_first || self.profiles[pair[0]].is_varied());
        if likeness == Likeness::Unlike || leading == Likeness::SharedValues || !is_varied {
            return false;
        }
        // A relation between a subject and an object, or a kind before two ids.
        let passes_over_a_category = if keeps_first {
            second.is_category() || 2 * second.distinct.len() <= other.distinct.len()
        } else {
            first.is_category()
        };
        match (first.look, second.look) {
            (Look::Text, Look::Text) => {
                let are_alike_ids = leading == Likeness::SameShape
                    && first.has_numbered_shape()
                    && second.is_varied();
                other.look == Look::Text
                    && (passes_over_a_category || likeness > leading && !are_alike_ids)
            }
            (Look::Integer, Look::Integer) => {
                let is_numbered =
                    !self.table.names.is_empty() && first.is_counter() && !keeps_first;
                let is_category =
                    if keeps_first { second.is_category() } else { first.is_category() };
                let has_one_time =
                    first.is_unix_time() != second.is_unix_time() && !other.is_unix_time();
                has_one_time || is_numbered || is_category
            }
            _ => true,
        }
    }
}
