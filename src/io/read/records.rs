//! From one record of a table to the graph's [`Rows`], by the same rules for text and for Arrow.

use super::columns::{Columns, TableHead};
use super::{Content, Layout, Reader};
use crate::cluster::ids::Key;
use crate::cluster::rows::{Order, Rows};
use crate::cluster::source_checks::ColumnChoice;
use crate::cluster::{AsId, Error, Id, Incremental};

/// One row of a table. Its cells are asked for by column, and a missing one is `None`.
pub(super) trait Record {
    /// Its line or row, from 1.
    fn number(&self) -> u64;

    /// Whether text stays text even if it spells an integer.
    fn is_typed(&self) -> bool;

    fn with_id<R>(&self, column: usize, take: impl FnOnce(Id) -> R) -> Result<Option<R>, Error>;

    /// The id as a key of `rows`.
    fn key(&self, column: usize, rows: &mut Rows) -> Result<Option<Key>, Error>;

    /// A cell may hold no group key, one, or a list of them.
    fn for_each_group_key(&self, column: usize, take: impl FnMut(Id)) -> Result<(), Error>;

    fn weight(&self, column: usize) -> Result<Option<f64>, Error>;
}

/// How the records of one table become rows.
pub(super) struct RowMaker {
    pub columns: Columns,
    pub content: Content,
    /// The graph's key space for each key column.
    key_spaces: Vec<usize>,
    /// The table's number among the graph's sources.
    input_number: u64,
}

impl RowMaker {
    /// Chooses the columns, and notes them in `layout`.
    pub fn new(
        reader: &Reader,
        table: &TableHead,
        order: Order,
        graph: &Incremental,
        layout: &mut Layout,
    ) -> Result<Self, Error> {
        let columns = Columns::choose(reader, table, graph)?;
        if !columns.part_names.is_empty() {
            graph.name_parts(columns.part_names.clone(), order.source)?;
        }
        let mut key_spaces = Vec::new();
        let is_empty = table.is_whole && table.names.is_empty() && table.rows.is_empty();
        if reader.content == Content::Groups && (reader.names_columns() || !is_empty) {
            // As the user named them, so that keys given by number go by their position.
            let guessed = || columns.target.iter().map(|&key| table.display_name(key)).collect();
            let names: Vec<String> =
                if reader.names_columns() { reader.target.clone() } else { guessed() };
            key_spaces = graph.key_spaces(&names)?;
        }
        layout.columns = columns.names(table);
        layout.warnings.extend(columns.doubt_about_weight(table, graph));
        if reader.content == Content::Edges {
            layout.warnings.extend(columns.doubt_about_parts(table));
        }
        layout.later = LaterChecks {
            input_number: order.source,
            choice: columns.choice(reader, table),
            half_id: columns.doubt_about_qualifiers(table),
            ends_were_named: reader.names_columns(),
        };
        Ok(Self { columns, content: reader.content, key_spaces, input_number: order.source })
    }

    /// The two columns, if a record is nothing but two plain ids.
    pub fn plain_pair(&self) -> Option<[usize; 2]> {
        self.plain_ends().filter(|_| self.columns.weight.is_none())
    }

    /// As [`Self::plain_pair`], for records that may also have a weight.
    pub fn plain_ends(&self) -> Option<[usize; 2]> {
        let columns = &self.columns;
        let is_plain = self.content == Content::Edges
            && columns.part_names.is_empty()
            && columns.labels.is_empty()
            && columns.qualifiers.is_none();
        is_plain.then(|| [columns.source[0], columns.target[0]])
    }

    /// Whether each record makes one input row of the graph.
    pub fn makes_input_rows(&self) -> bool {
        self.content != Content::Vertices && self.columns.labels.len() <= 1
    }

    /// Adds the record to `rows`. Returns whether it is an edge with one end only.
    #[inline]
    pub fn push(
        &self,
        record: &impl Record,
        graph: &Incremental,
        rows: &mut Rows,
    ) -> Result<bool, Error> {
        let first = self.end(record, &self.columns.source, "left", rows)?;
        match self.content {
            Content::Edges if self.columns.labels.is_empty() => {
                return self.push_edge(first, record, graph, rows);
            }
            Content::Edges => self.push_labels(first, record, rows)?,
            Content::Groups => self.push_member(first, record, rows)?,
            Content::Vertices => {
                if let Some(vertex) = first {
                    rows.push_vertex(vertex);
                }
            }
        }
        Ok(false)
    }

    #[inline]
    fn push_edge(
        &self,
        first: Option<Key>,
        record: &impl Record,
        graph: &Incremental,
        rows: &mut Rows,
    ) -> Result<bool, Error> {
        let second = self.end(record, &self.columns.target, "right", rows)?;
        let is_edge = first.is_some() && second.is_some();
        if rows.push(first, second)
            && let Some(column) = self.columns.weight
        {
            let weight = if is_edge { record.weight(column)? } else { Some(0.0) };
            rows.weights.push(weight.ok_or_else(|| Error::input("the weight is missing or NaN"))?);
        }
        if let Some(qualifiers) = self.columns.qualifiers {
            self.note_qualifiers(qualifiers, record, graph)?;
        }
        Ok(first.is_some() != second.is_some())
    }

    fn push_labels(
        &self,
        vertex: Option<Key>,
        record: &impl Record,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        rows.is_not_input = !self.makes_input_rows();
        for (columns, threshold) in &self.columns.labels {
            let label = self.end(record, columns, "", rows)?;
            if rows.push(vertex, label) {
                rows.weights.push(*threshold);
            }
        }
        Ok(())
    }

    fn push_member(
        &self,
        vertex: Option<Key>,
        record: &impl Record,
        rows: &mut Rows,
    ) -> Result<(), Error> {
        if !rows.push(vertex, None) {
            return Ok(());
        }
        for (&column, &space) in self.columns.target.iter().zip(&self.key_spaces) {
            record.for_each_group_key(column, |key| rows.push_group_key(space, key))?;
        }
        if let Some(column) = self.columns.weight {
            rows.weights.push(record.weight(column)?.unwrap_or(f64::NEG_INFINITY));
        }
        Ok(())
    }

    /// The id in these columns. A tuple that lacks a part is no id.
    #[inline(always)]
    fn end(
        &self,
        record: &impl Record,
        columns: &[usize],
        side: &str,
        rows: &mut Rows,
    ) -> Result<Option<Key>, Error> {
        match columns {
            [column] if !self.columns.is_bipartite => record.key(*column, rows),
            // Such ids ascend with the rows, and so the nth row becomes vertex n.
            [] => Ok(Some(Key::integer((self.input_number << 40 | record.number()).into()))),
            _ => self.tuple(record, columns, side, rows),
        }
    }

    fn tuple(
        &self,
        record: &impl Record,
        columns: &[usize],
        side: &str,
        rows: &mut Rows,
    ) -> Result<Option<Key>, Error> {
        let mut tuple = rows.spare_tuple.take().unwrap_or_default();
        tuple.clear();
        if self.columns.is_bipartite {
            tuple.push(side.into(), true);
        }
        let mut is_whole = true;
        for &column in columns {
            is_whole &=
                record.with_id(column, |part| tuple.push(part, record.is_typed()))?.is_some();
        }
        let key = is_whole.then(|| rows.key(tuple.as_id()));
        rows.spare_tuple = Some(tuple);
        Ok(key)
    }

    fn note_qualifiers(
        &self,
        qualifiers: [usize; 2],
        record: &impl Record,
        graph: &Incremental,
    ) -> Result<(), Error> {
        let place = Order { source: self.input_number, position: record.number() };
        let ends = [self.columns.source[0], self.columns.target[0]];
        for (side, (end, qualifier)) in ends.into_iter().zip(qualifiers).enumerate() {
            // In a bipartite graph, each side's ids are its own.
            let side = if self.columns.is_bipartite { side } else { 0 };
            let note = |id: Id| {
                let seen = graph.source_checks().qualifiers();
                record.with_id(qualifier, |qualifier| seen.note(side, id, qualifier, place))
            };
            record.with_id(end, note)?.transpose()?;
        }
        Ok(())
    }
}

/// What can be judged only after a table and all before it are read.
#[derive(Clone, Debug, Default)]
pub(super) struct LaterChecks {
    input_number: u64,
    choice: Option<ColumnChoice>,
    /// The cause and the remedy, should an id have two qualifiers.
    half_id: Option<[String; 2]>,
    ends_were_named: bool,
}

/// They are no part of how a file was read.
impl PartialEq for LaterChecks {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for LaterChecks {}

impl LaterChecks {
    /// Refuses a guess that turned out wrong. If the user named the columns, that is a warning.
    /// `at` gives an error its line or row.
    pub fn judge(
        &self,
        graph: &Incremental,
        at: fn(Error, u64) -> Error,
    ) -> Result<Option<String>, Error> {
        if let Some(choice) = &self.choice {
            graph.source_checks().agree(choice)?;
        }
        let Some([cause, remedy]) = &self.half_id else { return Ok(None) };
        let Some(number) = graph.source_checks().qualifiers().take_conflict(self.input_number)
        else {
            return Ok(None);
        };
        let doubt = at(Error::input(cause), number);
        if self.ends_were_named {
            return Ok(Some(doubt.remedy(remedy).to_string()));
        }
        Err(doubt.remedy(format!("{remedy}, or if it is whole, name two with --columns")))
    }
}
