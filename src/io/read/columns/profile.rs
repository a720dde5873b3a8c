//! What a column's first values look like, and whether two columns could hold the same things.

use std::collections::{HashMap, HashSet};

use super::TableHead;
use crate::cluster::ambiguity::is_missing_word;

/// The sort of value that nine in ten cells of a column hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Look {
    /// There are no values.
    Unknown,
    Integer,
    /// Numbers, of which some are not whole.
    Fraction,
    /// Dates or times of day.
    Time,
    /// True or false.
    Flag,
    /// Dictionaries or lists.
    Nested,
    Text,
}

/// How surely two columns hold ids of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    Unlike,
    /// Integers of one magnitude, or texts of one shape.
    SameShape,
    /// Texts that occur in both.
    SharedValues,
}

pub(super) struct Profile<'a> {
    pub look: Look,
    values: Vec<&'a [u8]>,
    pub distinct: HashSet<&'a [u8]>,
    /// The commonest [`shape`].
    shape: Vec<u8>,
}

/// Also with a decimal comma.
pub fn number(cell: &[u8]) -> Option<f64> {
    let text = str::from_utf8(cell)
        .ok()
        .filter(|text| text.ends_with(|last: char| last.is_ascii_digit()))?;
    text.replacen(',', ".", 1).parse().ok()
}

/// `2024-03-01` and whatever follows it, `1/3/2024`, `01.03.2024` or `12:30:05`.
fn is_time(cell: &[u8]) -> bool {
    let masked: Vec<u8> =
        cell.iter().take(11).map(|&byte| if byte.is_ascii_digit() { b'9' } else { byte }).collect();
    let patterns = [
        "9999-99-99",
        "9999/99/99",
        "99/99/9999",
        "9/99/9999",
        "99/9/9999",
        "9/9/9999",
        "99.99.9999",
        "99-99-9999",
        "99:99:99",
    ];
    patterns.iter().any(|pattern| {
        matches!(
            masked.strip_prefix(pattern.as_bytes()),
            Some([] | [b' ' | b'T' | b'.' | b'_', ..])
        )
    })
}

/// What `e467` shares with `e9`, `/m/027rn` with `/m/0b1`, and `part_of` with `is_a`.
fn shape(cell: &[u8]) -> Vec<u8> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let mut shape = Vec::new();
    for run in cell.chunk_by(|a, b| is_word(a) && is_word(b)) {
        match run.iter().position(u8::is_ascii_digit) {
            None if is_word(&run[0]) => shape.push(b'a'),
            None => shape.push(run[0]),
            Some(digits) => {
                if run[digits..].iter().all(u8::is_ascii_digit) {
                    shape.extend_from_slice(&run[..digits]);
                }
                shape.push(b'0');
            }
        }
    }
    shape
}

impl<'a> Profile<'a> {
    pub fn of(table: &TableHead<'a>, column: usize) -> Self {
        let cells = table.rows.iter().filter_map(|row| row.get(column).map(Vec::as_slice));
        let values: Vec<&[u8]> =
            cells.filter(|cell| !cell.is_empty() && !is_missing_word(cell)).collect();
        let mostly = |test: &dyn Fn(&[u8]) -> bool| {
            10 * values.iter().filter(|cell| test(cell)).count() >= 9 * values.len()
        };
        let look = if values.is_empty() {
            Look::Unknown
        } else if mostly(&|cell| number(cell).is_some()) {
            let is_whole = |cell: &&[u8]| number(cell).is_none_or(|value| value.fract() == 0.0);
            if values.iter().all(is_whole) { Look::Integer } else { Look::Fraction }
        } else if mostly(&is_time) {
            Look::Time
        } else if mostly(&|cell| {
            cell.eq_ignore_ascii_case(b"true") || cell.eq_ignore_ascii_case(b"false")
        }) {
            Look::Flag
        } else if mostly(&|cell| matches!(cell, [b'{', b'\'' | b'"' | b'}', ..])) {
            Look::Nested
        } else {
            Look::Text
        };
        let mut shapes = HashMap::new();
        for value in &values {
            *shapes.entry(shape(value)).or_insert(0) += 1;
        }
        let commonest = shapes.into_iter().map(|(shape, count)| (count, shape)).max();
        let shape = commonest.unwrap_or_default().1;
        Self { look, distinct: values.iter().copied().collect(), values, shape }
    }

    pub fn may_hold_ids(&self) -> bool {
        matches!(self.look, Look::Unknown | Look::Integer | Look::Text)
    }

    /// Whether there are as many different values as a column of ids has.
    pub fn is_varied(&self) -> bool {
        self.distinct.len() > 20 || 2 * self.distinct.len() > self.values.len()
    }

    /// Whether a few values keep coming back. The sources of a sorted list are few, but never do.
    pub fn is_category(&self) -> bool {
        let runs = self.values.chunk_by(|a, b| a == b).count();
        !self.is_varied() && runs > self.distinct.len()
    }

    /// Whether all values are seconds since 1970, or thousandths of them and so on, in our time.
    pub fn is_unix_time(&self) -> bool {
        let are_all = |unit: f64| {
            let is_recent = |value: f64| (6e8..2.2e9).contains(&(value / unit));
            self.values.iter().all(|cell| number(cell).is_some_and(is_recent))
        };
        self.look == Look::Integer && [1.0, 1e3, 1e6, 1e9].into_iter().any(are_all)
    }

    /// Whether the values count up by one.
    pub fn is_counter(&self) -> bool {
        let follows =
            |pair: &[&[u8]]| number(pair[0]).is_some_and(|a| Some(a + 1.0) == number(pair[1]));
        self.values.len() > 3 && self.values.windows(2).all(follows)
    }

    pub fn has_numbered_shape(&self) -> bool {
        self.shape.contains(&b'0')
    }

    pub fn shares_values_with(&self, other: &Self) -> bool {
        let shared = self.distinct.intersection(&other.distinct).count();
        50 * shared > self.distinct.len().min(other.distinct.len())
    }

    pub fn likeness(&self, other: &Self) -> Likeness {
        let digits =
            |profile: &Self| profile.values.iter().map(|cell| cell.len()).max().unwrap_or(0);
        match (self.look, other.look) {
            (Look::Integer, Look::Integer) if digits(self).abs_diff(digits(other)) <= 1 => {
                Likeness::SameShape
            }
            (Look::Text, Look::Text) if self.shares_values_with(other) => Likeness::SharedValues,
            (Look::Text, Look::Text) if self.shape == other.shape => Likeness::SameShape,
            _ => Likeness::Unlike,
        }
    }
}
