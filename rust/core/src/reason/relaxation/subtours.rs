//! Subtour cuts: a tour must leave each set of nodes that it visits only in part.

use super::Relaxation;
use crate::base::UnionFind;
use crate::problem::natives::{Affine, Row, Tour};

const TINY: f64 = 1e-4;
/// Minimum cuts take cubic time in the nodes that are left after shrinking.
const MAX_SHRUNK: usize = 400;
const MAX_CUTS: usize = 100;

impl Relaxation {
    fn share(&self, link: Affine) -> f64 {
        let value = if link.scale == 0 { 0.0 } else { self.value(link.variable as usize) };
        link.scale as f64 * value + link.offset as f64
    }

    pub(super) fn subtours(&mut self) -> Vec<Row> {
        let (tours, mut cuts) = (std::mem::take(&mut self.tours), Vec::new());
        for tour in &tours {
            let (mut skipped, mut edges) = (vec![0.0; tour.nodes as usize], Vec::new());
            for &(from, to, link) in &tour.links {
                match self.share(link) {
                    share if from == to => skipped[from as usize] += share,
                    share if share > TINY => edges.push((from as usize, to as usize, share)),
                    _ => {}
                }
            }
            let sets = weakly_linked(skipped.len(), &edges, &mut self.simplex.work);
            self.simplex.work += 3 * tour.links.len() * (1 + sets.len().min(MAX_CUTS));
            cuts.extend(
                sets.iter().take(MAX_CUTS).filter_map(|set| self.subtour(tour, set, &skipped)),
            );
        }
        self.tours = tours;
        cuts
    }

    /// Unless the best visited node inside or outside is skipped, not all links stay inside.
    fn subtour(&mut self, tour: &Tour, set: &[usize], skipped: &[f64]) -> Option<Row> {
        // The smaller side has fewer links.
        let is_small = 2 * set.len() <= skipped.len();
        let mut is_inside = vec![!is_small; skipped.len()];
        set.iter().for_each(|&node| is_inside[node] = is_small);
        let side = |inside| {
            (0..skipped.len()).filter({
                let marks = &is_inside;
                move |&node| marks[node] == inside
            })
        };
        let [outer, inner] =
            [false, true].map(|x| side(x).min_by(|&a, &b| skipped[a].total_cmp(&skipped[b])));
        let (visited, mut most) = ([outer?, inner?], side(true).count() as i128 - 1);
        self.sum.clear();
        for &(from, to, link) in &tour.links {
            let stays = is_inside[from as usize] && is_inside[to as usize];
            let weight =
                i128::from(stays) - i128::from(from == to && visited.contains(&(from as usize)));
            most -= weight * i128::from(link.offset);
            if weight != 0 && link.scale != 0 {
                self.sum.add(link.variable, weight * i128::from(link.scale));
            }
        }
        Some(Row { terms: self.sum.terms().map(|x| (x.0 as i64, x.1 as u32)).collect(), most })
    }
}

/// The nodes with edges, in the classes that `joined` of those make.
fn classes(
    nodes: usize,
    edges: &[(usize, usize, f64)],
    joined: impl Fn(f64) -> bool,
) -> Vec<Vec<usize>> {
    let (mut sets, mut has_edge) = (UnionFind::new(nodes), vec![false; nodes]);
    for &(a, b, share) in edges {
        (has_edge[a], has_edge[b]) = (true, true);
        if joined(share) {
            sets.join(a, b);
        }
    }
    let mut members = vec![Vec::new(); nodes];
    (0..nodes)
        .filter(|&node| has_edge[node])
        .for_each(|node| members[sets.set_of(node)].push(node));
    members.retain(|class| !class.is_empty());
    members
}

/// Sets whose edges to the rest weigh less than 2: the components, or else the light cuts of the
/// phases of Stoer and Wagner.
fn weakly_linked(nodes: usize, arcs: &[(usize, usize, f64)], work: &mut usize) -> Vec<Vec<usize>> {
    let mut edges = Vec::from_iter(arcs.iter().map(|&(a, b, share)| (a.min(b), a.max(b), share)));
    edges.sort_by_key(|edge| (edge.0, edge.1));
    edges.dedup_by(|later, first| {
        let is_same = (later.0, later.1) == (first.0, first.1);
        first.2 += if is_same { later.2 } else { 0.0 };
        is_same
    });
    *work += 100 * edges.len();
    let components = classes(nodes, &edges, |_| true);
    let mut members = classes(nodes, &edges, |share| share > 1.0 - TINY);
    if components.len() != 1 || members.len() > MAX_SHRUNK {
        return components;
    }
    let (count, mut class_of) = (members.len(), vec![0; nodes]);
    (0..count).for_each(|class| members[class].iter().for_each(|&node| class_of[node] = class));
    let mut weights = vec![vec![0.0; count]; count];
    for (a, b, share) in edges.into_iter().map(|edge| (class_of[edge.0], class_of[edge.1], edge.2))
    {
        if a != b {
            weights[a][b] += share;
            weights[b][a] += share;
        }
    }
    let is_light = |row: &[f64]| row.iter().sum::<f64>() < 2.0 - 0.01;
    let mut found =
        Vec::from_iter((0..count).filter(|&x| is_light(&weights[x])).map(|x| members[x].clone()));
    let mut alive = Vec::from_iter(0..count);
    while alive.len() > 2 {
        let (mut pull, mut pair) =
            (Vec::from_iter(alive.iter().map(|&class| (0.0, class))), [0; 2]);
        while let Some(place) =
            (0..pull.len()).max_by(|&a, &b| f64::total_cmp(&pull[a].0, &pull[b].0))
        {
            pair = [pair[1], pull.swap_remove(place).1];
            pull.iter_mut().for_each(|other| other.0 += weights[pair[1]][other.1]);
        }
        let [kept, last] = pair;
        alive.retain(|&class| class != last);
        for &other in &alive {
            let moved = std::mem::take(&mut weights[other][last]) * f64::from(other != kept);
            weights[other][kept] += moved;
            weights[kept][other] += moved;
        }
        let moved = std::mem::take(&mut members[last]);
        members[kept].extend(moved);
        found.extend(is_light(&weights[kept]).then(|| members[kept].clone()));
        *work += 3 * alive.len() * alive.len();
    }
    found
}
