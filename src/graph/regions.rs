//! Ranges of vertices in which one class prevails, as where a graph is numbered by community.
//!
//! Any division into regions gives a right answer; a good one lets more lists be skipped.

use std::ops::Range;

use super::{Classes, NONE, find_giant};
use crate::pram::blocks;

/// Vertices of a stretch that vote on its giant.
const VOTERS: usize = 5;

/// Regions are made of stretches. There are at most this many, none shorter than the next figure.
const MOST_STRETCHES: usize = 2048;
const SHORTEST_STRETCH: usize = if cfg!(test) { 8 } else { 256 };

/// A range of vertices, and the class that most of them are in, or `NONE`.
pub(super) struct Region {
    pub vertices: Range<usize>,
    pub giant: u32,
}

/// Regions that tile `0..vertices`, or none unless most vertices are in one that has a giant.
pub(super) fn find_regions<C: Classes + ?Sized>(vertices: usize, classes: &C) -> Vec<Region> {
    let stretch_len = SHORTEST_STRETCH.max(vertices.div_ceil(MOST_STRETCHES));
    let stretch = |index: usize| blocks::range(index, stretch_len, vertices);
    let giants = blocks::run(vertices, blocks::ranges(vertices, stretch_len), |stretch| {
        let voter = |index: usize| stretch.start + index * stretch.len() / VOTERS;
        find_giant(&std::array::from_fn::<_, VOTERS, _>(|index| classes.of(voter(index) as u32)))
            .unwrap_or(NONE)
    });
    if 2 * giants.iter().filter(|&&giant| giant == NONE).count() >= giants.len() {
        return Vec::new();
    }

    // A region begins at its giant's first vertex in the stretch before. Were that left outside,
    // most members would have a neighbor before the region.
    let changes = (1..giants.len()).filter(|&index| giants[index] != giants[index - 1]);
    let starts = blocks::run(vertices, changes, |index| {
        let (giant, before) = (giants[index], stretch(index - 1));
        let position = classes.of_each(before.clone()).position(|class| class == giant);
        (position.map_or(before.end, |position| before.start + position), giant)
    });
    let (mut regions, mut current) =
        (Vec::new(), Region { vertices: 0..vertices, giant: giants[0] });
    for (start, giant) in starts {
        current.vertices.end = start;
        regions.push(current);
        current = Region { vertices: start..vertices, giant };
    }
    regions.push(current);
    regions
}
