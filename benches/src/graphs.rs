//! The generated benchmark graphs.

use std::ops::Range;

use pramcc::Csr;
use pramcc::graph::{Family, Generator, IdOrder};
use rayon::prelude::*;

use crate::random::{Draws, mix};

/// The families that the headline figures are about.
pub const FAMILIES: [&str; 7] = ["kron", "urand", "road", "path", "dedup", "communities", "web"];

/// The graph with this name, `scale` times its standard size.
pub fn generate(name: &str, scale: f64) -> Option<Csr> {
    let n = (f64::from(1 << 22) * scale) as u32;
    let of = |family| Generator::new(family, n);
    Some(match name {
        "kron" => of(Family::Kron).csr(),
        "urand" => of(Family::Urand).csr(),
        "road" => Generator::new(Family::Road, 2 * n).csr(),
        "path" => of(Family::Path).csr(),
        "dedup" => Generator::new(Family::Dedup, 2 * n).csr(),
        "communities" => communities(n / 4),
        "web" => web(n),
        "path-in-order" => of(Family::Path).order(IdOrder::Natural).csr(),
        "path-reversed" => of(Family::Path).order(IdOrder::Reversed).csr(),
        "star-centre-last" => of(Family::Star).order(IdOrder::Reversed).csr(),
        "dense" => Generator::new(Family::Urand, n / 256).edges_per_vertex(2048).csr(),
        "two-giants" => two_giants(n, |v| v % 2 == 1),
        "two-giants-in-runs" => two_giants(n, |v| v / 64 % 2 == 1),
        "two-giants-at-random" => two_giants(n, |v| mix(v.into()) % 2 == 1),
        "decoy-neighbors" => decoy_neighbors(n),
        "chain-of-cliques" => chain_of_cliques(n),
        _ => return None,
    })
}

fn csr(vertices: u32, edges: impl Iterator<Item = (u32, u32)>) -> Csr {
    Csr::from_edges(vertices as usize, &edges.collect::<Vec<_>>()).expect("ids are in range")
}

/// Cuts `0..n` into consecutive ranges, whose lengths `length` draws.
fn consecutive_ranges(n: u32, length: impl Fn(&mut Draws) -> u32) -> Vec<Range<u32>> {
    let (mut ranges, mut start, mut draws) = (Vec::new(), 0, Draws::new(u64::MAX));
    while start < n {
        let end = n.min(start + length(&mut draws));
        ranges.push(start..end);
        start = end;
    }
    ranges
}

/// Dense clusters without a giant: random graphs of 5,000 to 40,000 vertices and degree 70,
/// numbered one after the other.
fn communities(n: u32) -> Csr {
    const EDGES_PER_VERTEX: usize = 35;
    let communities = consecutive_ranges(n, |draws| draws.within(5_000..40_001));
    let edges_of = |community: &Range<u32>| {
        let (mut draws, mut edges) = (Draws::new(community.start.into()), Vec::new());
        for v in community.clone() {
            edges.extend((0..EDGES_PER_VERTEX).map(|_| (v, draws.within(community.clone()))));
        }
        edges
    };
    let edges: Vec<_> = communities.par_iter().flat_map_iter(edges_of).collect();
    csr(n, edges.into_iter())
}

/// Like a crawl in the order of its addresses. Site sizes and the links of a page follow power
/// laws. A link leads to a page close in number or to one of the site's first pages, and one in
/// a hundred to the first page of another site.
fn web(n: u32) -> Csr {
    let sites = consecutive_ranges(n, |draws| draws.power_law(20.0, 1.1).min(100_000));
    let links_of = |site: &Range<u32>| {
        let (mut draws, mut links) = (Draws::new(site.start.into()), Vec::new());
        let last = site.end - 1;
        for page in site.clone() {
            for _ in 0..draws.power_law(3.0, 1.4).min(5_000) {
                let distance = draws.power_law(1.0, 0.5).min(last - site.start + 1);
                let target = match draws.within(0..100) {
                    0 => sites[draws.within(0..sites.len() as u32) as usize].start,
                    1..30 => site.start + distance - 1,
                    30..65 => page.saturating_sub(distance).max(site.start),
                    _ => (page + distance).min(last),
                };
                links.push((page, target));
            }
        }
        links
    };
    let links: Vec<_> = sites.par_iter().flat_map_iter(links_of).collect();
    csr(n, links.into_iter())
}

/// One random graph on the vertices that pass `is_second`, and one on the others.
fn two_giants(n: u32, is_second: impl Fn(u32) -> bool) -> Csr {
    let (second, first): (Vec<u32>, Vec<u32>) = (0..n).partition(|&v| is_second(v));
    let edges_among = |members: Vec<u32>| {
        let edges = Generator::new(Family::Urand, members.len() as u32).edges();
        edges.into_iter().map(move |(v, u)| (members[v as usize], members[u as usize]))
    };
    csr(n, edges_among(first).chain(edges_among(second)))
}

/// A random graph in which every vertex's two smallest neighbors lead nowhere, so that sampling
/// the start of each list leaves most edges.
fn decoy_neighbors(n: u32) -> Csr {
    let (real, decoys) = (n / 2, n / 2 + 2);
    let random = Generator::new(Family::Urand, real).edges().into_iter();
    let to_decoys = (0..real).flat_map(|v| [(decoys + v, v & !1), (decoys + v, v | 1)]);
    csr(decoys + real, random.map(|(v, u)| (decoys + v, decoys + u)).chain(to_decoys))
}

/// Shuffled cliques joined by single edges: no sample finds a giant, so every edge is read.
fn chain_of_cliques(n: u32) -> Csr {
    const CLIQUE: usize = 16;
    let path = Generator::new(Family::Path, n).edges();
    let cliques = path.chunks(CLIQUE).flat_map(|clique| {
        (0..clique.len()).flat_map(move |i| (0..i).map(move |j| (clique[i].0, clique[j].0)))
    });
    csr(n, cliques.chain(path.iter().copied()))
}
