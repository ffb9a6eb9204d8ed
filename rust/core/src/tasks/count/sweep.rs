//! Orders that cross the variable graph from one end to the other.
//!
//! On grids, counters and unrolled steps these are narrower than what greedy elimination finds.

use rustc_hash::FxHashSet;

type Graph = [FxHashSet<u32>];

/// The width and the position of each vertex in the input order or a breadth-first one, whichever
/// is narrower.
pub(super) fn narrowest(graph: &Graph) -> (usize, Vec<Option<u32>>) {
    let given: Vec<u32> =
        (0..graph.len() as u32).filter(|&v| !graph[v as usize].is_empty()).collect();
    // A search ends far from where it began, which is a good place to begin the next.
    let across = breadth_first(graph, breadth_first(graph, given.iter().rev()).iter().rev());
    std::cmp::min_by_key(measure(graph, &given), measure(graph, &across), |sweep| sweep.0)
}

fn breadth_first<'a>(graph: &Graph, starts: impl Iterator<Item = &'a u32>) -> Vec<u32> {
    let (mut order, mut position) = (Vec::new(), 0);
    let mut is_seen = vec![false; graph.len()];
    let mut is_new = |vertex: &u32| !std::mem::replace(&mut is_seen[*vertex as usize], true);
    for &start in starts {
        order.extend(Some(start).filter(&mut is_new));
        while let Some(&vertex) = order.get(position) {
            let known = order.len();
            order.extend(graph[vertex as usize].iter().copied().filter(&mut is_new));
            order[known..].sort_unstable_by_key(|&next| (graph[next as usize].len(), next));
            position += 1;
        }
    }
    order
}

/// The width is the most vertices that at one time are passed but have a neighbour ahead.
fn measure(graph: &Graph, order: &[u32]) -> (usize, Vec<Option<u32>>) {
    let mut positions = vec![None; graph.len()];
    (0..).zip(order).for_each(|(position, &vertex)| positions[vertex as usize] = Some(position));
    let mut leaving = vec![0; order.len()];
    let (mut frontier, mut width) = (0, 1);
    for (position, &vertex) in order.iter().enumerate() {
        let ahead = graph[vertex as usize].iter().filter_map(|&next| positions[next as usize]);
        leaving[ahead.fold(position, |last, next| last.max(next as usize))] += 1;
        width = width.max(frontier + 1);
        frontier = frontier + 1 - leaving[position];
    }
    (width, positions)
}
