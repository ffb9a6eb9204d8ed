//! Finding generators of the symmetry group.
//!
//! A first path singles out *base* literals until every literal is alone. Then, from the deepest
//! level up, each literal that could stand in for the level's base is tried. Trying the next base
//! first makes interchangeable rows come out as swaps of neighbours, which break them completely.
//! The search hardly backtracks, so it can miss symmetries; those that it reports are verified.

use super::fixing::Fixer;
use super::graph::Graph;
use super::guess::Guesser;
use super::partition::Partition;
use crate::base::{Lit, Meter, Stopped, UnionFind};
use crate::reason::formula::Formula;

/// A cell is given up after this many of its literals led nowhere.
const MAX_FAILURES: usize = 16;
const MIN_MOVABLE_PERCENT: usize = 20;

#[derive(Default)]
pub struct Group {
    /// Literals that some model has, if there is any.
    pub fixed: Vec<Lit>,
    /// The literals that symmetries may move, in the order in which the first path fixed them.
    pub order: Vec<Lit>,
    /// Each generator as the literals that it moves, with their images.
    pub generators: Vec<Vec<(Lit, Lit)>>,
    /// Pairs of a base and its image under a symmetry that fixes all before the base in `order`.
    pub base_images: Vec<(Lit, Lit)>,
}

struct Level {
    base: u32,
    cell: u32,
    mark: usize,
    trace: u64,
    /// The base may be fixed if these are its images, and all bases before it are fixed.
    clause: Option<Vec<Lit>>,
}

struct Search<'a> {
    graph: &'a Graph,
    partition: Partition<'a>,
    levels: Vec<Level>,
    /// The place of each literal in the group's order.
    ranks: Vec<u32>,
}

pub fn find_group(formula: &Formula, meter: &mut Meter) -> Result<Group, Stopped> {
    let graph = &Graph::new(formula, meter)?;
    let mut search = Search::new(graph, meter)?;
    if !search.could_move_enough() {
        return Ok(Group::default());
    }
    let (start, mut order) = (meter.spent(), Vec::new());
    let mut fixer = Fixer::new(formula, meter)?;
    while let Some(clause) = fixer.next(&search.partition, meter)? {
        meter.widen();
        search.descend(clause[0].code(), Some(clause), &mut order, meter)?;
    }
    search.finish_first_path(&mut order, meter)?;
    // Each level takes a symmetry, which costs a few times as much as that level did.
    meter.require(2 * (meter.spent() - start) as usize)?;
    search.group(order, search.levels.len(), meter)
}

/// The [`Group::base_images`] of the `first` literals, under the symmetries that keep each of `classes`.
pub fn order_first(
    formula: &Formula,
    classes: &[Vec<Lit>],
    first: &[Lit],
    meter: &mut Meter,
) -> Result<Vec<(Lit, Lit)>, Stopped> {
    let graph = &Graph::new(formula, meter)?;
    let (mut search, mut order) = (Search::new(graph, meter)?, Vec::new());
    for class in classes {
        search.partition.set_apart(class.iter().map(|lit| lit.code()), meter)?;
    }
    for lit in first.iter().map(|lit| lit.code()) {
        if !search.is_alone(lit) {
            meter.widen();
            search.descend(lit, None, &mut order, meter)?;
        }
    }
    let depth = search.levels.len();
    if depth == 0 {
        return Ok(Vec::new());
    }
    search.finish_first_path(&mut order, meter)?;
    Ok(search.group(order, depth, meter)?.base_images)
}

impl<'a> Search<'a> {
    fn new(graph: &'a Graph, meter: &mut Meter) -> Result<Self, Stopped> {
        let (partition, ranks) = (Partition::new(graph, meter)?, vec![0; graph.num_literals]);
        Ok(Self { graph, partition, levels: Vec::new(), ranks })
    }

    /// At the end of the first path: the symmetries that move the bases above `depth`.
    fn group(
        &mut self,
        order: Vec<Lit>,
        depth: usize,
        meter: &mut Meter,
    ) -> Result<Group, Stopped> {
        let guesser = &mut Guesser::new(self.graph, &self.partition);
        order.iter().zip(0..).for_each(|(lit, rank)| self.ranks[lit.index()] = rank);
        let mut group = Group { order, ..Group::default() };
        let mut orbits = UnionFind::new(self.graph.num_literals);
        for depth in (0..depth).rev() {
            let Level { base, cell, mark, .. } = self.levels[depth];
            self.partition.undo(mark);
            let mut others = self.partition.members(cell).to_vec();
            meter.spend(others.len())?;
            others.retain(|&other| other != base);
            others.sort_unstable_by_key(|&other| self.ranks[other as usize]);
            let mut failures = 0;
            for other in others {
                if failures < MAX_FAILURES
                    && orbits.set_of(other as usize) != orbits.set_of(base as usize)
                {
                    match self.map_base(depth, other, guesser, meter)? {
                        Some(generator) => {
                            for (lit, image) in &generator {
                                orbits.join(lit.index(), image.index());
                            }
                            group.generators.push(generator);
                        }
                        None => failures += 1,
                    }
                    self.partition.undo(mark);
                }
                if orbits.set_of(other as usize) == orbits.set_of(base as usize) {
                    group.base_images.push((Lit::from_code(base), Lit::from_code(other)));
                }
            }
            let is_image = |lit: &Lit| orbits.set_of(lit.index()) == orbits.set_of(base as usize);
            match &self.levels[depth].clause {
                Some(clause) if clause.iter().all(is_image) => {
                    group.fixed.push(Lit::from_code(base))
                }
                _ => group.fixed.clear(),
            }
        }
        Ok(group)
    }

    fn is_used(&self, lit: u32) -> bool {
        [lit, lit ^ 1].iter().any(|&lit| !self.graph.neighbours[lit as usize].is_empty())
    }

    fn is_alone(&self, lit: u32) -> bool {
        self.partition.members(self.partition.cell_of(lit)).len() == 1
    }

    /// Circuits often have a few interchangeable inputs, which are not worth finding.
    fn could_move_enough(&self) -> bool {
        let used = (0..self.graph.num_literals as u32).filter(|&lit| self.is_used(lit));
        100 * used.clone().filter(|&lit| !self.is_alone(lit)).count()
            >= MIN_MOVABLE_PERCENT * used.count()
    }

    fn finish_first_path(
        &mut self,
        order: &mut Vec<Lit>,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        // The last cells have the most neighbours, and breaking those constrains most.
        for position in (0..self.graph.num_literals).rev() {
            let base = self.partition.vertices[position];
            if !self.is_alone(base) && self.is_used(base) {
                self.descend(base, None, order, meter)?;
            }
        }
        Ok(())
    }

    fn descend(
        &mut self,
        base: u32,
        clause: Option<Vec<Lit>>,
        order: &mut Vec<Lit>,
        meter: &mut Meter,
    ) -> Result<(), Stopped> {
        let (cell, mark) = (self.partition.cell_of(base), self.partition.mark());
        let trace = self.partition.single_out(base, meter)?;
        self.levels.push(Level { base, cell, mark, trace, clause });
        let alone = self.partition.singled_out_since(mark).into_iter();
        let others =
            alone.map(|at| self.partition.vertices[at as usize]).filter(|&lit| lit != base);
        order.extend([base].into_iter().chain(others).map(Lit::from_code));
        Ok(())
    }

    /// Seeks a symmetry that fixes the bases above `depth` and maps the one there to `image`.
    fn map_base(
        &mut self,
        depth: usize,
        image: u32,
        guesser: &mut Guesser,
        meter: &mut Meter,
    ) -> Result<Option<Vec<(Lit, Lit)>>, Stopped> {
        if self.partition.single_out(image, meter)? != self.levels[depth].trace {
            return Ok(None);
        }
        for next in depth + 1..=self.levels.len() {
            // Guessing at every level of a long descent would take quadratic time.
            if ((next - depth).is_power_of_two() || next == self.levels.len())
                && let Some(generator) =
                    guesser.guess(&self.partition, self.levels[depth].mark, meter)?
            {
                return Ok(Some(generator));
            }
            if next == self.levels.len() || !self.imitate(next, meter)? {
                break;
            }
        }
        Ok(None)
    }

    /// Singles out a literal that splits the cells as the base at `depth` did, that base if it can.
    fn imitate(&mut self, depth: usize, meter: &mut Meter) -> Result<bool, Stopped> {
        let Level { base, cell, trace, .. } = self.levels[depth];
        let mark = self.partition.mark();
        // Only a collision of traces can leave the cells in other places than on the first path.
        let is_cell = self.partition.cell_at(cell) == cell;
        if !is_cell || self.partition.members(cell).len() == 1 {
            return Ok(false);
        }
        let mut choices = self.partition.members(cell).to_vec();
        meter.scan(choices.len())?;
        choices.sort_unstable_by_key(|&lit| (lit != base, self.ranks[lit as usize]));
        for choice in choices.into_iter().take(MAX_FAILURES) {
            if self.partition.single_out(choice, meter)? == trace {
                return Ok(true);
            }
            self.partition.undo(mark);
        }
        Ok(false)
    }
}
