//! The forest behind an incremental graph, and how it grows and answers.

use std::sync::{Mutex, PoisonError};

use super::Plan;
use super::giant::Giant;
use super::numbering::Numbering;
use crate::cluster::ids::IdMap;
use crate::cluster::limits::check_room;
use crate::cluster::rows::{Order, Rows};
use crate::cluster::{Clustering, Error, Id};
use crate::connectivity::Forest;
use crate::graph::{Edge, MAX_VERTICES, NONE, symmetrize_valid};
use crate::pram::blocks::{self, BLOCK, lock};
use crate::pram::memory;
use crate::{Components, connected_components_with};

/// Integer ids are their own numbers while at least one in so many occurs. The forest's 4 bytes
/// per possible id are then no more than a hash table's bytes per vertex.
const SPARSEST_DIRECT: u64 = 8;

/// Ids below this are always their own numbers.
const ALWAYS_DIRECT: u64 = 8 * BLOCK as u64;

/// What growing and answering allocate per number, roughly.
const BYTES_PER_NUMBER: u64 = 16;

/// What answering allocates at least for an id that is hashed.
const BYTES_TO_SORT_AN_ID: u64 = 48;

#[derive(Default)]
pub(super) struct State {
    numbering: Numbering,
    forest: Forest,
    giant: Giant,
    /// For each group key, the first vertex that had it.
    groups: IdMap,
    held: Mutex<Vec<Held>>,
    expected_largest: u64,
}

/// The edges of one batch, by band, that the plan needs later.
#[derive(Clone)]
struct Held {
    order: Order,
    bands: Vec<Vec<Edge>>,
}

impl State {
    #[cfg(test)]
    pub fn room(&self) -> usize {
        self.forest.len()
    }

    pub fn held_edges(&self) -> usize {
        held_edges(&lock(&self.held))
    }

    pub fn expect_ids_up_to(&mut self, largest: u64) {
        self.expected_largest = self.expected_largest.max(largest);
    }

    /// Adds the batch, unless [`Self::make_room`] must come first.
    pub fn try_add(&self, rows: &mut Rows, largest_id: u64, plan: &Plan) -> bool {
        let Some(mut pairs) = self.numbering.number(rows, largest_id, self.forest.len()) else {
            return false;
        };
        if !rows.groups.is_empty() {
            let firsts = self.groups.get_or_insert(&rows.groups, |row| pairs[row].0);
            pairs
                .iter_mut()
                .zip(firsts)
                .filter(|(_, first)| *first != NONE)
                .for_each(|(pair, first)| pair.1 = first);
        }
        if plan.thresholds.is_none() && plan.links() && !plan.keep_edges {
            self.giant.discard_inside(&mut pairs);
            self.numbering.note(&pairs);
            self.giant.link(&self.forest, &pairs);
            // Back for the next batch.
            rows.small = pairs;
        } else {
            self.numbering.note(&pairs);
            self.add_by_band(pairs, rows, plan);
        }
        true
    }

    fn add_by_band(&self, pairs: Vec<Edge>, rows: &Rows, plan: &Plan) {
        let mut bands = match &plan.thresholds {
            Some(thresholds) => thresholds.sort_into_bands(&pairs, &rows.weights),
            None => vec![pairs],
        };
        if plan.links() {
            let mut strictest =
                if plan.keep_edges { bands[0].clone() } else { std::mem::take(&mut bands[0]) };
            self.giant.discard_inside(&mut strictest);
            self.giant.link(&self.forest, &strictest);
        }
        for band in &mut bands {
            band.retain(|(v, u)| v != u);
            band.shrink_to_fit();
        }
        if bands.iter().any(|band| !band.is_empty()) {
            lock(&self.held).push(Held { order: rows.order, bands });
        }
    }

    pub fn connected(&self, ids: [Id; 2]) -> bool {
        let [v, u] = ids.map(|id| self.numbering.find(id, self.forest.len()));
        v.zip(u).is_some_and(|(v, u)| self.forest.same_tree(v, u))
    }

    /// Grows for a batch with this largest id, and chooses the numbering anew.
    pub fn make_room(&mut self, largest_id: u64) -> Result<(), Error> {
        let room = self.forest.len() as u64;
        let (vertices, largest) = self.numbering.extent(self.forest.len());
        let is_direct = matches!(self.numbering, Numbering::Direct { .. });
        let has_room = if is_direct { largest_id < room } else { vertices <= room };
        if has_room {
            // Another thread was here first.
            return Ok(());
        }
        let largest = largest.max(largest_id).max(self.expected_largest);
        let densest = ALWAYS_DIRECT.max(SPARSEST_DIRECT * vertices).max(self.expected_largest);
        if largest <= densest && largest < MAX_VERTICES as u64 {
            let doubled = if is_direct { 2 * room } else { 0 };
            self.number_directly(checked_room(largest + 1, doubled.max(largest + largest / 16))?)
        } else {
            self.number_by_hash(vertices)
        }
    }

    fn number_directly(&mut self, room: usize) -> Result<(), Error> {
        self.catch_up()?;
        match &mut self.numbering {
            Numbering::Direct { seen } => {
                *seen = seen.grown(room);
                self.replace_forest(self.forest.grown(room));
            }
            Numbering::Hashed { id_map, .. } => {
                let (numbering, map) = Numbering::to_direct(id_map, self.forest.len(), room);
                self.renumber(numbering, &map, room);
            }
        }
        Ok(())
    }

    fn number_by_hash(&mut self, vertices: u64) -> Result<(), Error> {
        check_room(vertices, BYTES_TO_SORT_AN_ID)?;
        let room = checked_room(vertices, 2 * vertices + IdMap::MOST_SPARE)?;
        match &self.numbering {
            Numbering::Direct { seen } => {
                let (numbering, map) = Numbering::to_hashed(seen, self.forest.len());
                check_room(numbering.extent(0).0, 0)?;
                self.renumber(numbering, &map, room);
            }
            Numbering::Hashed { .. } => self.replace_forest(self.forest.grown(room)),
        }
        Ok(())
    }

    /// Makes the forest cover the numbers that waiting batches have drawn.
    fn catch_up(&mut self) -> Result<(), Error> {
        if let Numbering::Hashed { id_map, .. } = &self.numbering
            && id_map.drawn() > self.forest.len() as u64
        {
            self.replace_forest(self.forest.grown(checked_room(id_map.drawn(), 0)?));
        }
        Ok(())
    }

    fn replace_forest(&mut self, forest: Forest) {
        self.giant = Giant::new(forest.len());
        self.forest = forest;
    }

    fn renumber(&mut self, numbering: Numbering, map: &[u32], room: usize) {
        let forest = self.forest.renumbered(map, room);
        self.replace_forest(forest);
        self.groups.map_values(map);
        renumber_held(self.held.get_mut().unwrap_or_else(PoisonError::into_inner), map);
        self.numbering = numbering;
    }

    /// The result so far. If `is_last`, the state is left unusable.
    pub fn answer(
        &mut self,
        plan: &Plan,
        as_text: bool,
        is_last: bool,
    ) -> Result<Clustering, Error> {
        self.catch_up()?;
        let (ids, ranks) = self.numbering.sort(self.forest.len(), as_text);
        check_room(ids.len() as u64, BYTES_PER_NUMBER + 4 * plan.bands() as u64)?;
        let forest = self.forest.renumbered(&ranks, ids.len());
        let held = self.held.get_mut().unwrap_or_else(PoisonError::into_inner);
        let mut held = if is_last {
            std::mem::take(held)
        } else {
            blocks::run(held_edges(held), &*held, Held::clone)
        };
        if is_last {
            *self = Self::default();
        }
        held.sort_by_key(|batch| batch.order);
        renumber_held(&mut held, &ranks);
        drop(ranks);

        let first_band =
            plan.thresholds.as_ref().map_or(0, |thresholds| thresholds.band_of_first());
        let edges = plan.keep_edges.then(|| edges_up_to(first_band, &held));
        let by_band = solve(plan, forest, held);
        let (thresholds, results) = match &plan.thresholds {
            Some(thresholds) => (
                thresholds.in_given_order(thresholds.descending().to_vec()),
                thresholds.in_given_order(by_band),
            ),
            None => (Vec::new(), by_band),
        };
        Ok(Clustering { ids, thresholds, results, edges, edges_read: 0, warnings: Vec::new() })
    }
}

/// `wanted` numbers if they are allowed, and at least `needed`.
fn checked_room(needed: u64, wanted: u64) -> Result<usize, Error> {
    check_room(needed, BYTES_PER_NUMBER)?;
    Ok(wanted.clamp(needed, MAX_VERTICES as u64) as usize)
}

fn held_edges(held: &[Held]) -> usize {
    held.iter().flat_map(|batch| &batch.bands).map(Vec::len).sum()
}

fn renumber_held(held: &mut [Held], map: &[u32]) {
    blocks::run(held_edges(held), held, |batch| {
        for band in &mut batch.bands {
            for index in 0..band.len() {
                memory::prefetch_ends(map, band, index);
                band[index] = (map[band[index].0 as usize], map[band[index].1 as usize]);
            }
        }
    });
}

fn edges_up_to(band: usize, held: &[Held]) -> Vec<Edge> {
    memory::concat(&held.iter().flat_map(|batch| &batch.bands[..=band]).collect::<Vec<_>>())
}

/// The components at each band. `forest` holds the first band if the plan links.
fn solve(plan: &Plan, forest: Forest, held: Vec<Held>) -> Vec<Components> {
    if plan.links() {
        let mut batches: Vec<_> = held.into_iter().map(|batch| batch.bands).collect();
        batches.iter_mut().for_each(|bands| bands[0].clear());
        return forest.components_by_band(plan.bands(), batches);
    }
    let vertices = forest.len();
    drop(forest);
    let csr = |band: usize| symmetrize_valid(vertices, &edges_up_to(band, &held));
    (0..plan.bands()).map(|band| connected_components_with(&csr(band), &plan.options)).collect()
}
