//! Choosing vertices and input rows by their components: the duplicates, or one row of each.

use super::Clustering;
use crate::graph::NONE;
use crate::names::name_variants;
use crate::pram::{MinCell, blocks, tabulate};

/// Which rows of each component to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// Every row.
    #[default]
    All,
    /// One row: the first that starts with the component's label, or else the first.
    One,
    /// All but that one.
    Duplicates,
}

name_variants!(Keep { All => "all", One => "one", Duplicates => "duplicates" });

impl Clustering {
    /// For each vertex, the number of vertices in its component, at the first threshold.
    pub(crate) fn size_around(&self) -> Vec<u32> {
        let (sizes, numbers) = (self.components().sizes(), self.components().dense_labels());
        tabulate(numbers.len(), |v| sizes[numbers[v] as usize])
    }

    /// For each input row, whether it is to be kept and its component has at least `min_size`
    /// vertices, at the first threshold. A row without a label is a component of its own.
    pub(crate) fn select_rows(&self, keep: Keep, min_size: u32) -> Option<Vec<bool>> {
        let (rows, labels) = (self.rows.as_ref()?, self.all_labels().next()?);
        let label = |row: usize| {
            let (v, u) = rows[row];
            (v != NONE && labels[v as usize] == labels[u as usize]).then(|| labels[v as usize])
        };
        // Rows that start with the label come before all others.
        let rank = |row: usize, label: u32| u64::from(rows[row].0 != label) << 63 | row as u64;
        let chosen = tabulate(labels.len(), |_| MinCell::new(u64::MAX));
        blocks::for_each(rows.len(), |row| {
            if let Some(label) = label(row) {
                chosen[label as usize].write(rank(row, label));
            }
        });
        let sizes = self.size_around();
        Some(tabulate(rows.len(), |row| {
            let is_chosen =
                label(row).is_none_or(|label| chosen[label as usize].get() == rank(row, label));
            let is_kept = keep == Keep::All || is_chosen == (keep == Keep::One);
            is_kept && label(row).map_or(1, |label| sizes[label as usize]) >= min_size
        }))
    }
}
