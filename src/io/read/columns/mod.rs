//! Which columns of a table hold the ids and the weights.
//!
//! Text, Parquet and Arrow tables all come here, with their names and their first rows as text, so
//! that one rule serves every source. What the user names is taken. The rest is guessed:
//!
//! | file | tells |
//! |---|---|
//! | `labels.rs` | whether the table is a result of ours |
//! | `names.rs` | what the names say |
//! | `profile.rs` | what the values look like |
//! | `shapes.rs` | whether the table is a list of edges at all |
//! | `guess.rs` | the verdict: two columns, or a refusal that lists the candidates |

mod guess;
mod labels;
pub(super) mod names;
pub(super) mod profile;
pub(super) mod shapes;

use labels::LabelsFile;
use profile::{Look, Profile};

use super::{Content, Reader};
use crate::cluster::error::quoted;
use crate::cluster::source_checks::ColumnChoice;
use crate::cluster::{Error, Incremental};

/// How many rows a guess looks at.
pub(super) const SAMPLE_ROWS: usize = 200;

/// The start of a table.
pub(super) struct TableHead<'a> {
    /// Empty if the columns have none.
    pub names: &'a [Vec<u8>],
    pub rows: Vec<&'a [Vec<u8>]>,
    /// Whether these are all its rows.
    pub is_whole: bool,
    /// So many columns at the end are read only if they are named.
    pub beyond_guessing: usize,
}

impl TableHead<'_> {
    fn width(&self) -> usize {
        if self.names.is_empty() {
            self.rows.first().map_or(0, |row| row.len())
        } else {
            self.names.len()
        }
    }

    fn name(&self, column: usize) -> &[u8] {
        self.names.get(column).map_or(&[], Vec::as_slice)
    }

    /// The column's name, or else its number.
    pub fn display_name(&self, column: usize) -> String {
        match self.name(column) {
            [] => (column + 1).to_string(),
            name => String::from_utf8_lossy(name).into_owned(),
        }
    }

    /// How an option would name the column: by its number, unless the name is plain and its own.
    fn label(&self, column: usize) -> String {
        let name = self.display_name(column);
        let is_plain = name.chars().all(|char| char.is_alphanumeric() || matches!(char, '_' | '.'));
        let is_own = find(&name, self.names).is_ok_and(|found| found == column);
        if is_plain && is_own { name } else { (column + 1).to_string() }
    }

    /// The column of NetworkX's dictionaries of attributes.
    fn attribute_column(&self) -> Option<usize> {
        self.rows.first()?.iter().rposition(|cell| matches!(cell[..], [b'{', b'\'' | b'}', ..]))
    }

    /// Whether every row has NetworkX's attribute `weight`.
    fn has_weight_attributes(&self) -> bool {
        let names_it = |cell: &Vec<u8>| memchr::memmem::find(cell, b"'weight':").is_some();
        self.rows.iter().all(|row| row.iter().any(names_it))
    }
}

/// The columns to read, by position.
#[derive(Default)]
pub(super) struct Columns {
    /// The parts of the first id. None, if the row's number is its vertex.
    pub source: Vec<usize>,
    /// The parts of the second id; for groups, the keys; for a list of vertices, none.
    pub target: Vec<usize>,
    pub weight: Option<usize>,
    /// Whether each end gets its side as a first part.
    pub is_bipartite: bool,
    /// The names of the ids' parts, if they are tuples.
    pub part_names: Vec<String>,
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    pub is_labels_file: bool,
    /// For a file of labels under thresholds: the labels' columns at each, in place of `target`.
    pub labels: Vec<(Vec<usize>, f64)>,
    /// Columns that may be the other half of each end's id.
    pub qualifiers: Option<[usize; 2]>,
}

impl Columns {
    pub fn choose(reader: &Reader, table: &TableHead, graph: &Incremental) -> Result<Self, Error> {
        if let Some(columns) = Self::of_labels_file(reader, table, graph)? {
            return Ok(columns);
        }
        let (source, target) = if reader.names_columns() {
            named_ids(reader, table)?
        } else {
            let names = &table.names[..table.names.len() - table.beyond_guessing];
            guessed_ids(reader, &TableHead { names, rows: table.rows.clone(), ..*table }, graph)?
        };
        let is_edges = reader.content == Content::Edges;
        let mut columns =
            Self { source, target, is_bipartite: reader.bipartite && is_edges, ..Self::default() };
        columns.part_names = columns.name_parts(reader, table, graph);
        if let (&[source], &[target], true) = (&columns.source[..], &columns.target[..], is_edges) {
            columns.qualifiers = names::qualifiers(table.names, [source, target]);
        }
        let wants_weights = match reader.content {
            Content::Edges => graph.needs_weights(),
            Content::Groups => graph.plan().prefers(),
            Content::Vertices => false,
        };
        if wants_weights {
            columns.weight = Some(columns.weight_column(reader, table)?);
        } else if is_edges && graph.plan().takes_weights_if_present() {
            let is_plain = |&column: &usize| match table.names.get(column) {
                Some(name) => names::names_a_weight(name) && !names::names_a_distance(name),
                None if table.attribute_column() == Some(column) => table.has_weight_attributes(),
                None => table.width() == 3 && Profile::of(table, column).look == Look::Fraction,
            };
            columns.weight = columns.weight_column(reader, table).ok().filter(is_plain);
        }
        Ok(columns)
    }

    fn of_labels_file(
        reader: &Reader,
        table: &TableHead,
        graph: &Incremental,
    ) -> Result<Option<Self>, Error> {
        let file = LabelsFile::recognize(table.names).filter(|_| reader.content == Content::Edges);
        let file = file.filter(|file| !reader.bipartite || file.parts[0] == "side");
        let Some(file) = file else { return Ok(None) };
        // Of several thresholds' labels, the user may pick one column by name.
        let names_a_label =
            reader.target.iter().any(|name| table.names.contains(&name.clone().into_bytes()));
        if file.has_thresholds() && (!graph.needs_weights() || names_a_label) {
            return Ok(None);
        }
        Ok(Some(Self {
            source: file.columns(0),
            target: file.columns(1),
            labels: file.at_thresholds(&graph.thresholds())?,
            part_names: if file.parts.len() > 1 { file.parts } else { Vec::new() },
            is_labels_file: true,
            ..Self::default()
        }))
    }

    fn name_parts(&self, reader: &Reader, table: &TableHead, graph: &Incremental) -> Vec<String> {
        let mut names: Vec<String> =
            self.source.iter().map(|&column| table.display_name(column)).collect();
        match reader.content {
            Content::Vertices => return graph.part_names(),
            Content::Groups => {}
            Content::Edges => {
                for (name, &other) in names.iter_mut().zip(&self.target) {
                    *name = names::without_side(name, &table.display_name(other));
                }
            }
        }
        if self.is_bipartite {
            if names.len() == 1 {
                names = vec!["id".to_owned()];
            }
            names.insert(0, "side".to_owned());
        }
        let has_repeats = (1..names.len()).any(|part| names[..part].contains(&names[part]));
        match names.len() {
            0 | 1 => Vec::new(),
            parts if has_repeats => (1..=parts).map(|part| part.to_string()).collect(),
            _ => names,
        }
    }

    /// The named one; or the one named like a weight, or the only other one; or the third.
    fn weight_column(&self, reader: &Reader, table: &TableHead) -> Result<usize, Error> {
        if let Some(name) = &reader.weight {
            return find(name, table.names).or_else(|error| table.attribute_column().ok_or(error));
        }
        let is_other = |column: &usize| !self.ids().any(|id| id == *column);
        let is_named = |test: fn(&[u8]) -> bool, column: usize| {
            table.names.get(column).is_some_and(|name| test(name))
        };
        let others: Vec<usize> = (0..table.width())
            .filter(|column| is_other(column) && !is_named(names::names_an_index, *column))
            .collect();
        let named: Vec<usize> = others
            .iter()
            .copied()
            .filter(|&column| is_named(names::names_a_weight, column))
            .collect();
        match (&named[..], &others[..]) {
            (&[column], _) | ([], &[column]) => Ok(column),
            _ if table.names.is_empty() && self.ids().all(|id| id < 2) => Ok(2),
            _ => {
                Err(Error::input("a column of weights is needed, and it is unclear which that is")
                    .remedy("name it with --weight"))
            }
        }
    }

    pub fn ids(&self) -> impl Iterator<Item = usize> {
        let later_labels = self.labels.iter().flat_map(|(columns, _)| columns);
        let later_labels = later_labels.filter(|column| !self.target.contains(column));
        self.source.iter().chain(&self.target).chain(later_labels).copied()
    }

    /// The names of the ids' columns, then of any weight's.
    pub fn names(&self, table: &TableHead) -> Vec<String> {
        self.ids().chain(self.weight).map(|column| table.display_name(column)).collect()
    }

    /// A warning if a column of distances is about to be compared as a similarity.
    pub fn doubt_about_weight(&self, table: &TableHead, graph: &Incremental) -> Option<String> {
        let column = self.weight.filter(|_| graph.needs_weights() && !graph.has_distances())?;
        names::names_a_distance(table.name(column)).then(|| {
            format!(
                "{} is taken for a similarity, so pairs at or above a threshold are kept; if less is closer, pass --distance {}",
                quoted(table.name(column)),
                table.label(column)
            )
        })
    }

    /// A warning if, by their names, the two ends list their parts in different orders.
    pub fn doubt_about_parts(&self, table: &TableHead) -> Option<String> {
        let are_sides = |left: usize, right: usize| {
            let name = table.display_name(left);
            names::without_side(&name, &table.display_name(right)) != name
        };
        let mut pairs =
            self.source.iter().zip(&self.target).filter(|_| !self.part_names.is_empty());
        let (&left, &right) = pairs.find(|&(&left, &right)| {
            !are_sides(left, right) && self.target.iter().any(|&other| are_sides(left, other))
        })?;
        Some(format!(
            "{} and {} are read as the same part of an id; list both ends' columns in one order",
            quoted(table.name(left)),
            quoted(table.name(right))
        ))
    }

    /// What was guessed, to be compared with the guesses for the graph's other sources.
    pub fn choice(&self, reader: &Reader, table: &TableHead) -> Option<ColumnChoice> {
        let lower = |column: usize| table.display_name(column).to_lowercase();
        let is_guess = !reader.names_columns() && !table.names.is_empty();
        match (&self.source[..], &self.target[..]) {
            (&[source], &[target]) if is_guess => Some(ColumnChoice {
                all: (0..table.names.len()).map(lower).collect(),
                chosen: [source, target].map(lower),
                is_groups: reader.content == Content::Groups,
                is_ordered: reader.content == Content::Groups || self.is_bipartite,
            }),
            _ => None,
        }
    }

    /// What to say if an id turns out to have two qualifiers: the cause, and the remedy.
    pub fn doubt_about_qualifiers(&self, table: &TableHead) -> Option<[String; 2]> {
        let [left, right] = self.qualifiers?;
        let [source, target] = [self.source[0], self.target[0]];
        let cause = format!(
            "an id of {} occurs here with another {} than before, so it may be only half an id",
            quoted(table.name(source)),
            quoted(table.name(left))
        );
        let [left, right, source, target] =
            [left, right, source, target].map(|column| table.label(column));
        Some([cause, format!("pass --source {left},{source} --target {right},{target}")])
    }
}

fn named_ids(reader: &Reader, table: &TableHead) -> Result<(Vec<usize>, Vec<usize>), Error> {
    let find_all = |columns: &[String]| -> Result<Vec<usize>, Error> {
        columns.iter().map(|column| find(column, table.names)).collect()
    };
    let (source, target) = (find_all(&reader.source)?, find_all(&reader.target)?);
    if source == target {
        return Err(Error::input("both ends are the same column").remedy("name two with --columns"));
    }
    if reader.content == Content::Edges && source.len() != target.len() {
        let (left, right) = (source.len(), target.len());
        return Err(Error::input(format!("one end has {left} columns and the other {right}"))
            .remedy("give --source and --target as many"));
    }
    Ok((source, target))
}

fn guessed_ids(
    reader: &Reader,
    table: &TableHead,
    graph: &Incremental,
) -> Result<(Vec<usize>, Vec<usize>), Error> {
    let [source, target] = match reader.content {
        Content::Vertices => return Ok((vertex_columns(table, &graph.part_names())?, Vec::new())),
        Content::Groups => guess::vertex_and_key(table)?,
        Content::Edges => guess::ends(table)?,
    };
    Ok((vec![source], vec![target]))
}

/// In a list of vertices, the columns that have the names of the graph's `parts`, or else all.
fn vertex_columns(table: &TableHead, parts: &[String]) -> Result<Vec<usize>, Error> {
    if parts.is_empty() {
        return Ok(vec![guess::vertex_column(table)]);
    }
    let named: Result<Vec<usize>, Error> =
        parts.iter().map(|part| find(part, table.names)).collect();
    let has_all = table.width() == parts.len() || table.width() == 0;
    named.or_else(|error| if has_all { Ok((0..parts.len()).collect()) } else { Err(error) })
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
