//! Large cliques among demands that compete with each other, as in graph colouring.

use std::cmp::Reverse;

use crate::base::{Lists, Meter, Stopped};

/// The adjacency matrix then takes at most 2 MiB.
const MAX_DEMANDS: usize = 4096;
const MAX_STARTS: usize = 32;

/// The largest clique that greedy searches from the vertices of highest degree find.
pub fn large_clique(rivals: &Lists<u32>, meter: &mut Meter) -> Result<Vec<usize>, Stopped> {
    let mut best = Vec::new();
    if rivals.len() > MAX_DEMANDS {
        return Ok(best);
    }
    let width = rivals.len().div_ceil(64);
    meter.scan(rivals.len() * width + rivals.items().len())?;
    let mut matrix = vec![0u64; rivals.len() * width];
    for (vertex, neighbours) in rivals.iter().enumerate() {
        for &other in neighbours {
            matrix[vertex * width + other as usize / 64] |= 1 << (other % 64);
        }
    }
    let row = |vertex: usize| &matrix[vertex * width..][..width];

    let mut starts: Vec<usize> = (0..rivals.len()).collect();
    starts.sort_by_key(|&vertex| Reverse(rivals[vertex].len()));
    for start in starts.into_iter().take(MAX_STARTS) {
        let mut clique = vec![start];
        let mut common = row(start).to_vec();
        let mut candidates: Vec<usize> = rivals[start].iter().map(|&v| v as usize).collect();
        while !candidates.is_empty() && clique.len() + candidates.len() > best.len() {
            meter.scan(candidates.len() * width)?;
            let degree = |&&vertex: &&usize| -> u32 {
                row(vertex).iter().zip(&common).map(|(a, b)| (a & b).count_ones()).sum()
            };
            let chosen = *candidates.iter().max_by_key(degree).expect("there are candidates");
            clique.push(chosen);
            common.iter_mut().zip(row(chosen)).for_each(|(word, mask)| *word &= mask);
            candidates.retain(|&vertex| common[vertex / 64] >> (vertex % 64) & 1 == 1);
        }
        if clique.len() > best.len() {
            best = clique;
        }
    }
    Ok(best)
}
