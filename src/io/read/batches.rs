//! Arrow batches into a graph, from Parquet or from memory. Columns are chosen as in text tables.

use arrow_array::RecordBatch;
use arrow_schema::Schema;

use super::text_table::columns::Columns;
use super::{Content, Reader};
use crate::cluster::rows::Order;
use crate::cluster::{Error, ErrorKind, Id, Incremental};
use crate::io::columnar::{Cells, id_cells, weight_cells};

/// The columns of a stream of batches that a [`Reader`] chooses.
pub struct Selection {
    columns: Columns,
    names: Vec<String>,
    content: Content,
    order: Order,
}

impl Selection {
    /// Chooses among the columns of `schema`, and checks their types.
    ///
    /// # Errors
    /// If the choice is unclear, or a column cannot hold ids or weights.
    pub fn new(reader: &Reader, schema: &Schema, graph: &Incremental) -> Result<Self, Error> {
        Self::at(graph.next_source(), reader, schema, graph)
    }

    pub(super) fn at(
        order: Order,
        reader: &Reader,
        schema: &Schema,
        graph: &Incremental,
    ) -> Result<Self, Error> {
        let names: Vec<Vec<u8>> =
            schema.fields().iter().map(|field| field.name().clone().into_bytes()).collect();
        if names.is_empty() {
            return Err(Error::input("the table has no columns"));
        }
        let columns = Columns::choose(
            reader,
            &names,
            graph.needs_weights() && reader.content == Content::Edges,
        )?;
        let selection =
            Self { names: columns.names(&names), columns, content: reader.content, order };
        for (position, column) in selection.columns.all().enumerate() {
            let empty = arrow_array::new_empty_array(schema.field(column).data_type());
            let is_id = position < selection.columns.ids.len();
            let can_serve =
                if is_id { id_cells(&empty).is_some() } else { weight_cells(&empty).is_some() };
            if !can_serve {
                let wanted = if is_id { "integers or strings" } else { "numbers" };
                let cause = format!(
                    "the column {:?} holds {}, not {wanted}",
                    selection.names[position],
                    empty.data_type()
                );
                return Err(Error::new(ErrorKind::Type, cause));
            }
        }
        Ok(selection)
    }

    /// The names of the id columns, then of any weight column.
    pub fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    /// The positions of the columns that hold vertices.
    pub fn vertex_columns(&self) -> &[usize] {
        &self.columns.ids[..if self.content == Content::Edges { 2 } else { 1 }]
    }

    /// The same choice for batches that hold the chosen columns only; and those columns.
    #[cfg(feature = "parquet")]
    pub(crate) fn projected(mut self) -> (Self, Vec<usize>) {
        let kept: Vec<usize> =
            self.columns.all().collect::<std::collections::BTreeSet<_>>().into_iter().collect();
        for column in self.columns.ids.iter_mut().chain(&mut self.columns.weight) {
            *column = kept.partition_point(|other| other < column);
        }
        (self, kept)
    }

    /// Adds a batch that comes after `first_row` rows. A null is no vertex.
    ///
    /// # Errors
    /// If an edge's weight is null or NaN, or an id is a float that is not a whole number.
    pub fn add(
        &self,
        batch: &RecordBatch,
        first_row: u64,
        graph: &Incremental,
    ) -> Result<(), Error> {
        let changed = || Error::new(ErrorKind::Type, "a batch has other columns than its stream");
        let column = |index: usize| batch.columns().get(index);
        let ids = self
            .columns
            .ids
            .iter()
            .map(|&index| column(index).and_then(|array| id_cells(array)).ok_or_else(changed));
        let ids: Vec<Cells<Result<Id, Error>>> = ids.collect::<Result<_, _>>()?;
        let weights = self
            .columns
            .weight
            .map(|index| column(index).and_then(|array| weight_cells(array)).ok_or_else(changed))
            .transpose()?;
        graph.add_each(self.order.plus(first_row), batch.num_rows(), |row, rows| {
            let at_row = |error: Error| error.at_row(first_row + row as u64 + 1);
            let first = ids[0](row).transpose().map_err(at_row)?.map(|id| rows.key(id));
            let second = ids.get(1).and_then(|cells| cells(row)).transpose().map_err(at_row)?;
            if self.content == Content::Groups {
                first.into_iter().for_each(|vertex| rows.push_member(vertex, second));
                return Ok(());
            }
            let second = second.map(|id| rows.key(id));
            if rows.push(first, second)
                && let Some(weights) = &weights
            {
                let weight =
                    if first.is_some() && second.is_some() { weights(row) } else { Some(0.0) };
                let weight = weight.filter(|weight| !weight.is_nan());
                rows.weights.push(
                    weight.ok_or_else(|| at_row(Error::input("the weight is missing or NaN")))?,
                );
            }
            Ok(())
        })
    }
}
