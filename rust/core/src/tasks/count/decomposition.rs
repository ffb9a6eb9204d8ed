//! Branching priorities from a tree decomposition, after Korhonen and Järvisalo.
//!
//! Assigning the variables bag by bag from the root splits the formula at every bag, so with the
//! cache the search takes time exponential only in the width.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use super::problem::Problem;
use super::sweep;
use crate::base::{Lists, Meter, Stopped};

/// A longer clause enters the graph as a path instead of a clique.
const MAX_CLIQUE: usize = 100;
/// Elimination ends at this degree, and the vertices left share one bag.
const MAX_WIDTH: usize = 150;
/// A sweep makes the search as deep as there are variables, at a quadratic cost.
const MAX_SWEEP: usize = 20_000;

/// A bonus for each variable: larger near the root, and the more so the smaller the width.
pub(super) fn priorities(problem: &Problem, meter: &mut Meter) -> Result<Vec<f64>, Stopped> {
    let mut graph = vec![FxHashSet::default(); problem.num_vars()];
    for clause in &problem.clauses {
        let reach = if clause.len() > MAX_CLIQUE { 1 } else { MAX_CLIQUE };
        for (position, a) in clause.iter().enumerate() {
            meter.spend(reach.min(clause.len()))?;
            for b in clause[position + 1..].iter().take(reach) {
                graph[a.var().index()].insert(b.var().index() as u32);
                graph[b.var().index()].insert(a.var().index() as u32);
            }
        }
    }
    let num_used = graph.iter().filter(|neighbours| !neighbours.is_empty()).count();
    let sweep = (num_used <= MAX_SWEEP).then(|| sweep::narrowest(&graph));
    let (bags, tree) = decompose(graph, meter)?;
    let tree_width = bags.iter().map(<[u32]>::len).max().unwrap_or(1);
    // Hidden variables cannot be branched on to cut the formula, but a sweep leaves them behind.
    let tolerated = if problem.has_hidden() { 2 * tree_width } else { tree_width };
    let (width, depths) = match sweep {
        Some((width, positions)) if width < tolerated => (width, positions),
        _ => (tree_width, depths(&bags, &tree, problem.num_vars(), tree_width)),
    };
    let deepest = depths.iter().flatten().max().map_or(1.0, |&depth| f64::from(depth + 1));
    let size = num_used as f64;
    let weight = (100.0 * (size / width as f64).exp() / size).min(1e7);
    Ok(depths.iter().map(|d| d.map_or(0.0, |d| weight * (1.0 - f64::from(d) / deepest))).collect())
}

/// Eliminates vertices, those that add the fewest edges first. Returns the bags and their forest.
fn decompose(
    mut graph: Vec<FxHashSet<u32>>,
    meter: &mut Meter,
) -> Result<(Lists<u32>, Lists<u32>), Stopped> {
    let budget = meter.spent() + 5_000_000;
    // The degree stands in for the fill where that would cost too much.
    let cost = |graph: &[FxHashSet<u32>], vertex: u32, meter: &mut Meter| {
        let around = &graph[vertex as usize];
        let mut fill = around.len() * around.len();
        if around.len() <= 40 && meter.spent() < budget {
            meter.stats.ticks += fill as u64 / 2;
            fill -= around.len();
            fill -= around
                .iter()
                .map(|&a| graph[a as usize].intersection(around).count())
                .sum::<usize>();
        }
        (fill, around.len())
    };
    let (mut heap, mut costs) = (BinaryHeap::new(), vec![(0, 0); graph.len()]);
    for vertex in (0..graph.len() as u32).filter(|&vertex| !graph[vertex as usize].is_empty()) {
        meter.spend(1)?;
        costs[vertex as usize] = cost(&graph, vertex, meter);
        heap.push(Reverse((costs[vertex as usize], vertex)));
    }
    let (mut bags, mut bag_of) = (Lists::default(), vec![u32::MAX; graph.len()]);
    while let Some(Reverse((key, vertex))) = heap.pop() {
        if bag_of[vertex as usize] != u32::MAX || key != costs[vertex as usize] {
            continue;
        }
        if key.1 > MAX_WIDTH {
            let core = bags.len() as u32;
            bags.push((0..graph.len() as u32).filter(|&other| !graph[other as usize].is_empty()));
            bags[core as usize].iter().for_each(|&other| bag_of[other as usize] = core);
            break;
        }
        let around: Vec<u32> = std::mem::take(&mut graph[vertex as usize]).into_iter().collect();
        meter.spend(4 + around.len() * around.len())?;
        for &other in &around {
            graph[other as usize].remove(&vertex);
            graph[other as usize].extend(around.iter().filter(|&&next| next != other));
        }
        for &other in &around {
            costs[other as usize] = cost(&graph, other, meter);
            heap.push(Reverse((costs[other as usize], other)));
        }
        bag_of[vertex as usize] = bags.len() as u32;
        bags.push(around.into_iter().chain([vertex]));
    }
    let edges = (0..).zip(bags.iter()).filter_map(|(bag, vertices)| {
        let later = vertices.iter().map(|&vertex| bag_of[vertex as usize]).filter(|&b| b > bag);
        let parent = later.min().filter(|&parent| parent != u32::MAX)?;
        Some([(bag as usize, parent), (parent as usize, bag)])
    });
    let tree = Lists::grouped(bags.len(), edges.flatten());
    Ok((bags, tree))
}

/// The depth of each variable's highest bag, with each tree rooted at its centre. Long thin parts
/// are cut at their centres again, which keeps the search shallow.
fn depths(bags: &Lists<u32>, tree: &Lists<u32>, num_vars: usize, width: usize) -> Vec<Option<u32>> {
    let mut depths = vec![None; num_vars];
    let mut is_placed = vec![false; bags.len()];
    let mut parts: Vec<_> = (0..bags.len() as u32).map(|bag| (bag, 0)).collect();
    while let Some((start, depth)) = parts.pop() {
        if is_placed[start as usize] {
            continue;
        }
        // Breadth first: each bag with the position of its parent.
        let (mut order, mut position) = (vec![(start, 0)], 0);
        while let Some(&(bag, parent)) = order.get(position) {
            let above = order[parent].0;
            let below =
                tree[bag as usize].iter().filter(|&&b| b != above && !is_placed[b as usize]);
            order.extend(below.map(|&next| (next, position)));
            position += 1;
        }
        // Returns the depth for what is below: only a bag with new variables takes a step.
        let mut place = |bag: u32, depth: u32| {
            is_placed[bag as usize] = true;
            let mut next = depth;
            for &var in &bags[bag as usize] {
                next = next.max(*depths[var as usize].get_or_insert(depth) + 1);
            }
            next
        };
        if depth == 0 || order.len() > 8 << width.min(24) {
            let mut sizes = vec![1; order.len()];
            (1..order.len()).rev().for_each(|child| sizes[order[child].1] += sizes[child]);
            let centre =
                order[sizes.iter().rposition(|size| 2 * size > order.len()).unwrap_or(0)].0;
            let below = place(centre, depth);
            parts.extend(tree[centre as usize].iter().map(|&next| (next, below)));
        } else {
            let mut below = vec![depth; order.len()];
            for (position, &(bag, parent)) in order.iter().enumerate() {
                below[position] = place(bag, below[parent]);
            }
        }
    }
    depths
}
