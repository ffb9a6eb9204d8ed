//! Generators of structured formulas.

use fastrand::Rng;

use crate::encode::{Sink, encode};
use crate::problem::{Cnf, Constraint};
use crate::testing::random_literal;
pub use crate::testing::{at_most_by_subsets, xor};

pub type Clauses = Vec<Vec<i32>>;

fn num_vars(clauses: &Clauses) -> i32 {
    clauses.iter().flatten().map(|literal| literal.abs()).max().unwrap_or(0)
}

/// Permutes variables, signs, clauses and literals.
pub fn shuffled(rng: &mut Rng, mut clauses: Clauses) -> Cnf {
    let mut images: Vec<i32> =
        (1..=num_vars(&clauses)).map(|var| if rng.bool() { var } else { -var }).collect();
    rng.shuffle(&mut images);
    rng.shuffle(&mut clauses);
    for clause in &mut clauses {
        clause
            .iter_mut()
            .for_each(|lit| *lit = lit.signum() * images[lit.unsigned_abs() as usize - 1]);
        rng.shuffle(clause);
    }
    Cnf::from_clauses(clauses).unwrap()
}

/// Makes a near miss: drops, lengthens, shortens, alters or repeats a clause, or does nothing.
pub fn perturb(rng: &mut Rng, clauses: &mut Clauses) {
    let index = rng.usize(..clauses.len());
    let literal = random_literal(rng, num_vars(clauses) as u32);
    match rng.u32(..7) {
        0 => _ = clauses.swap_remove(index),
        1 => clauses[index].push(literal),
        2 => _ = clauses[index].pop(),
        3 => clauses[index].iter_mut().take(1).for_each(|lit| *lit = -*lit),
        4 => clauses[index] = rng.choice(clauses.iter()).unwrap().clone(),
        _ => {}
    }
}

/// A parity constraint on the edges at each node of two random Hamiltonian cycles.
pub fn graph_parity(rng: &mut Rng, nodes: usize, odd_nodes: usize) -> Clauses {
    let mut edges = vec![Vec::new(); nodes];
    let mut order: Vec<usize> = (0..nodes).collect();
    for first in [1, 1 + nodes] {
        rng.shuffle(&mut order);
        for (index, &node) in order.iter().enumerate() {
            edges[node].extend([index, (index + 1) % nodes].map(|edge| (first + edge) as i32));
        }
    }
    edges.iter().enumerate().flat_map(|(node, edges)| xor(edges, node < odd_nodes)).collect()
}

#[derive(Clone, Copy, Debug)]
pub enum AtMostOne {
    Pairwise,
    Sequential,
    Binary,
}

impl AtMostOne {
    pub const ALL: [Self; 3] = [Self::Pairwise, Self::Sequential, Self::Binary];

    /// The variables of `literals` must already occur in `clauses`.
    pub fn add(self, literals: &[i32], clauses: &mut Clauses) {
        let (fresh, count) = (num_vars(clauses) + 1, literals.len() as i32);
        for (&lit, index) in literals.iter().zip(0..) {
            match self {
                Self::Pairwise => clauses
                    .extend(literals[..index as usize].iter().map(|other| vec![-lit, -other])),
                Self::Sequential => {
                    let (before, seen) = (fresh + index - 1, fresh + index);
                    clauses.extend((index > 0).then(|| vec![-lit, -before]));
                    clauses.extend((index + 1 < count).then(|| vec![-lit, seen]));
                    clauses.extend((index > 0 && index + 1 < count).then(|| vec![-before, seen]));
                }
                Self::Binary => clauses.extend(
                    (0..count.cast_unsigned().next_power_of_two().ilog2() as i32)
                        .map(|bit| vec![-lit, (fresh + bit) * (2 * (index >> bit & 1) - 1)]),
                ),
            }
        }
    }
}

/// The first `pigeons` clauses are the pigeons'.
pub fn pigeonhole(pigeons: i32, holes: i32, encoding: AtMostOne) -> Clauses {
    let mut clauses = (0..pigeons).map(|p| (1..=holes).map(|h| p * holes + h).collect()).collect();
    for hole in 1..=holes {
        encoding.add(&(0..pigeons).map(|p| p * holes + hole).collect::<Vec<_>>(), &mut clauses);
    }
    clauses
}

/// Domino tilings of a square board without the `removed` cells.
pub fn chessboard(side: usize, removed: [usize; 2], encoding: AtMostOne) -> Clauses {
    let mut cells = vec![Vec::new(); side * side];
    let across = (0..side * side).filter(|cell| cell % side > 0).map(|cell| [cell - 1, cell]);
    let down = (side..side * side).map(|cell| [cell - side, cell]);
    let dominoes = across.chain(down).filter(|ends| !ends.iter().any(|end| removed.contains(end)));
    for (ends, domino) in dominoes.zip(1..) {
        ends.into_iter().for_each(|end| cells[end].push(domino));
    }
    cells.retain(|dominoes| !dominoes.is_empty());
    let mut clauses = cells.clone();
    cells.iter().for_each(|dominoes| encoding.add(dominoes, &mut clauses));
    clauses
}

/// Colourings of a random graph whose first `clique` nodes are all adjacent.
pub fn colouring(rng: &mut Rng, nodes: i32, colours: i32, clique: i32) -> Clauses {
    let palette = |node: i32| node * colours + 1..=(node + 1) * colours;
    let mut clauses: Clauses = (0..nodes).map(|node| palette(node).collect()).collect();
    for (node, other) in (0..nodes).flat_map(|node| (0..node).map(move |other| (node, other))) {
        if node < clique || rng.bool() {
            clauses.extend(palette(node).zip(palette(other)).map(|(a, b)| vec![-a, -b]));
        }
    }
    clauses
}

pub fn uniform(rng: &mut Rng, num_vars: u32, length: usize, count: usize) -> Clauses {
    (0..count).map(|_| (0..length).map(|_| random_literal(rng, num_vars)).collect()).collect()
}

/// Random clauses and all their images under a few random permutations of the literals.
pub fn symmetric(rng: &mut Rng, num_vars: u32) -> Clauses {
    let (length, count) = (rng.usize(2..5), rng.usize(1..6));
    let mut clauses = uniform(rng, num_vars, length, count);
    let mut permutations = vec![(1..=num_vars as i32).collect::<Vec<_>>(); rng.usize(1..3)];
    for images in &mut permutations {
        let start = rng.usize(..images.len());
        let end = rng.usize(start..=images.len());
        rng.shuffle(&mut images[start..end]);
        images[start..end]
            .iter_mut()
            .for_each(|lit| *lit *= if rng.u32(..4) == 0 { -1 } else { 1 });
    }
    for index in 0..200 {
        let Some(clause) = clauses.get(index).cloned() else { break };
        for images in &permutations {
            let mut image: Vec<i32> = clause
                .iter()
                .map(|lit| lit.signum() * images[lit.unsigned_abs() as usize - 1])
                .collect();
            image.sort_unstable();
            if !clauses.contains(&image) {
                clauses.push(image);
            }
        }
    }
    clauses
}

/// Cuts the clauses that `is_cut` picks into pieces of three literals.
pub fn cut(clauses: Clauses, mut is_cut: impl FnMut() -> bool) -> Clauses {
    let (mut link, mut pieces) = (num_vars(&clauses), Vec::new());
    for mut clause in clauses {
        while clause.len() > 3 && is_cut() {
            link += 1;
            pieces.push(clause.splice(..2, [-link]).chain([link]).collect());
        }
        pieces.push(clause);
    }
    pieces
}

/// Gives the first occurrence of each of `variables` a name of its own.
pub fn with_aliases(mut clauses: Clauses, variables: impl Iterator<Item = i32>) -> Clauses {
    for (var, alias) in variables.zip(num_vars(&clauses) + 1..) {
        let first = clauses.iter_mut().flatten().find(|lit| lit.abs() == var).unwrap();
        *first = first.signum() * alias;
        clauses.extend(xor(&[var, alias], false));
    }
    clauses
}

/// Writes the disjunction of `x` and a fresh variable for each `x` of `variables`. In a table, every
/// new clause names both.
pub fn with_twins(
    mut clauses: Clauses,
    variables: impl Iterator<Item = i32>,
    is_table: bool,
) -> Clauses {
    for (x, twin) in variables.zip(num_vars(&clauses) + 1..) {
        let substitute = |clause: Vec<i32>| {
            let endings: &[&[i32]] = match clause.iter().find(|lit| lit.abs() == x) {
                None => return vec![clause],
                Some(&lit) if lit > 0 => &[&[x, twin]],
                _ if is_table => &[&[-x, -twin], &[-x, twin], &[x, -twin]],
                _ => &[&[-x], &[-twin]],
            };
            let rest = Vec::from_iter(clause.into_iter().filter(|lit| lit.abs() != x));
            endings.iter().map(|ending| [&rest, *ending].concat()).collect()
        };
        clauses = clauses.into_iter().flat_map(substitute).collect();
    }
    clauses
}

/// Holes that hold two each, by subsets or by totalizers.
pub fn double_holes(pigeons: i32, holes: i32, has_counters: bool) -> Clauses {
    struct Pile(Clauses, i32);
    impl Sink for Pile {
        fn fresh(&mut self) -> i32 {
            self.1 += 1;
            self.1
        }

        fn add(&mut self, clause: &[i32]) {
            self.0.push(clause.to_vec());
        }
    }
    let rows = (0..pigeons).map(|p| (1..=holes).map(|h| p * holes + h).collect());
    let mut pile = Pile(rows.collect(), pigeons * holes);
    for column in (1..=holes).map(|hole| Vec::from_iter((0..pigeons).map(|p| p * holes + hole))) {
        match has_counters {
            true => {
                assert!(encode(&Constraint::at_most(column.iter().map(|&l| (1, l)), 2), &mut pile))
            }
            false => pile.0.extend(at_most_by_subsets(2, &column)),
        }
    }
    pile.0
}

/// Pigeons rest on places of their own, and fly on from there to holes of their own.
pub fn relativised(pigeons: i32, places: i32, holes: i32, encoding: AtMostOne) -> Clauses {
    let mut clauses = pigeonhole(pigeons, places, encoding);
    let first = num_vars(&clauses) + 1;
    let used = |place: i32| first + place * (holes + 1);
    for place in 0..places {
        clauses.extend((0..pigeons).map(|p| vec![-(p * places + place + 1), used(place)]));
        clauses.push((1..=holes).map(|hole| used(place) + hole).chain([-used(place)]).collect());
        for (a, b) in (0..place).map(|other| (used(other), used(place))) {
            clauses.extend((1..=holes).map(|hole| vec![-a, -b, -(a + hole), -(b + hole)]));
        }
    }
    clauses
}
