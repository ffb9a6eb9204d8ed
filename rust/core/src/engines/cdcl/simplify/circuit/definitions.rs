//! The ways in which clauses define a variable by others: as a conjunction, or by a small table.

use rustc_hash::FxHashSet;

use crate::base::{ClauseRef, Control, Lists, Lit, Var};
use crate::engines::cdcl::engine::Engine;
use crate::engines::cdcl::simplify::gates::{Gates, Kind};

/// The truth table of each of six inputs.
const COLUMNS: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];
const MAX_CLAUSES: usize = 400;
const FEW_CLAUSES: usize = 60;
const MAX_SEEDS: usize = 6;
/// The search for tables has these ticks, and earns more with each that it finds.
const FIRST_TICKS: u64 = 30_000;
const REWARD: u64 = 1000;

/// One clause of a table: if these inputs are true and those false, the output has this value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cube {
    pub ones: u8,
    pub zeros: u8,
    pub value: bool,
}

impl Cube {
    /// The literals that all hold where it applies.
    pub fn literals(self, inputs: &[Lit]) -> impl Iterator<Item = Lit> + Clone {
        let used =
            inputs.iter().zip(0..).filter(move |(_, bit)| (self.ones | self.zeros) >> bit & 1 == 1);
        used.map(move |(input, bit)| input.negate_if(self.zeros >> bit & 1 == 1))
    }
}

#[derive(Default)]
pub struct Definitions {
    pub outputs: Vec<Lit>,
    pub inputs: Lists<Lit>,
    /// A conjunction has none.
    pub cubes: Lists<Cube>,
    /// An XOR is listed once for each of its variables.
    pub is_xor: Vec<bool>,
}

impl Definitions {
    pub fn len(&self) -> usize {
        self.outputs.len()
    }

    fn push(
        &mut self,
        output: Lit,
        inputs: &[Lit],
        cubes: impl IntoIterator<Item = Cube>,
        is_xor: bool,
    ) {
        self.outputs.push(output);
        self.inputs.push(inputs.iter().copied());
        self.cubes.push(cubes);
        self.is_xor.push(is_xor);
    }

    fn push_gate(&mut self, gates: &Gates, gate: u32) {
        let (output, inputs) = (gates.output(gate), gates.inputs(gate));
        let cube = |ones, zeros, value| Cube { ones, zeros, value };
        let all = (1u8 << inputs.len().min(7)) - 1;
        match gates.kind(gate) {
            Kind::And => self.push(output, inputs, [], false),
            Kind::Xor => {
                let cubes =
                    (0..=all).map(|ones| cube(ones, all ^ ones, ones.count_ones() % 2 == 1));
                self.push(output, inputs, cubes, true);
            }
            Kind::IfThenElse => {
                let cubes =
                    [cube(3, 0, true), cube(1, 2, false), cube(4, 1, true), cube(0, 5, false)];
                self.push(output, inputs, cubes, false);
            }
        }
    }
}

/// A table in the making, with the rows that its cubes make false and true.
#[derive(Default)]
struct Table {
    inputs: Vec<Lit>,
    cubes: Vec<Cube>,
    rows: [u64; 2],
}

impl Table {
    /// The cube of a clause, its rows, and the inputs with it; unless it does not fit or adds nothing.
    fn fit(&self, output: Var, clause: &[Lit]) -> Option<(Cube, u64, usize)> {
        let (mut cube, mut rows, mut count) = (Cube::default(), u64::MAX, self.inputs.len());
        for &literal in clause {
            if literal.var() == output {
                cube.value = !literal.is_negative();
                continue;
            }
            let known = self.inputs.iter().position(|input| input.var() == literal.var());
            let bit = known.unwrap_or(count);
            count += usize::from(known.is_none());
            let column = *COLUMNS.get(bit)?;
            rows &= if literal.is_negative() { column } else { !column };
            *if literal.is_negative() { &mut cube.ones } else { &mut cube.zeros } |= 1 << bit;
        }
        let [same, other] = [cube.value, !cube.value].map(|value| self.rows[usize::from(value)]);
        (rows & other == 0 && rows & !same != 0).then_some((cube, rows, count))
    }

    fn add(&mut self, output: Var, clause: &[Lit]) {
        let Some((cube, rows, _)) = self.fit(output, clause) else { return };
        for var in clause.iter().map(|literal| literal.var()).filter(|&var| var != output) {
            if !self.inputs.contains(&var.positive()) {
                self.inputs.push(var.positive());
            }
        }
        self.cubes.push(cube);
        self.rows[usize::from(cube.value)] |= rows;
    }

    /// Grows from one clause, by those that bring the fewest new inputs, until each row has a value.
    /// Lists the clauses that it takes. Returns whether that succeeded, and how many it looked at.
    fn grow(
        &mut self,
        output: Var,
        seed: usize,
        clauses: &[&[Lit]],
        places: &mut Vec<usize>,
    ) -> (bool, usize) {
        places.push(seed);
        self.add(output, clauses[seed]);
        let mut looks = 0;
        while self.rows[0] | self.rows[1] != u64::MAX {
            let (mut best, before) = (None, self.cubes.len());
            looks += clauses.len();
            for (index, clause) in clauses.iter().enumerate() {
                match self.fit(output, clause) {
                    Some((.., count)) if count == self.inputs.len() => {
                        self.add(output, clause);
                        places.push(index);
                    }
                    // Any clause of the seed's sign would fit a table that has no other yet.
                    Some((cube, _, count)) if self.rows[usize::from(!cube.value)] != 0 => {
                        let key =
                            (count, std::cmp::Reverse(clause.len()), index.abs_diff(seed), index);
                        best = Some(best.map_or(key, |best| key.min(best)));
                    }
                    _ => {}
                }
            }
            match best {
                _ if self.cubes.len() > before => {}
                Some((.., index)) => {
                    self.add(output, clauses[index]);
                    places.push(index);
                }
                None => return (false, looks),
            }
        }
        (true, looks)
    }

    fn is_xor(&self) -> bool {
        self.cubes.len() == 1 << self.inputs.len()
            && self.cubes.iter().all(|cube| {
                (cube.ones.count_ones() % 2 == self.cubes[0].ones.count_ones() % 2)
                    == (cube.value == self.cubes[0].value)
            })
    }
}

impl Engine {
    pub(super) fn find_definitions(&mut self, gates: &Gates, control: &mut Control) -> Definitions {
        let mut definitions = Definitions::default();
        let mut is_settled = vec![false; self.num_vars()];
        for gate in 0..gates.len() as u32 {
            definitions.push_gate(gates, gate);
            is_settled[gates.output(gate).var().index()] |= gates.kind(gate) != Kind::Xor;
        }
        self.find_tables(&is_settled, &mut definitions, control);
        definitions
    }

    fn find_tables(
        &mut self,
        is_settled: &[bool],
        definitions: &mut Definitions,
        control: &mut Control,
    ) {
        let is_free = |literal: &Lit| self.trail.value(*literal) == 0;
        let short = self.arena.irredundant().filter(|&clause| {
            self.arena.size(clause) <= COLUMNS.len() + 1
                && self.arena.literals(clause).iter().all(is_free)
        });
        let memberships =
            short.flat_map(|c| self.arena.literals(c).iter().map(move |l| (l.var().index(), c)));
        let occurrences: Lists<ClauseRef> =
            Lists::grouped(self.num_vars(), memberships.filter(|pair| !is_settled[pair.0]));
        self.stats.ticks += self.formula_size() / 8;
        let mut vars = Vec::from_iter(self.vars().filter(|var| occurrences[var.index()].len() > 1));
        vars.sort_by_key(|var| occurrences[var.index()].len());
        let (mut limit, mut claimed) = (self.stats.ticks + FIRST_TICKS, FxHashSet::default());
        // The clauses of its readers can hide a variable's own, so it gets a second look without them.
        for is_second_look in [false, true] {
            for &var in &vars {
                if self.is_spent(limit, control) {
                    return;
                }
                let long = occurrences[var.index()]
                    .iter()
                    .filter(|c| !is_second_look || !claimed.contains(*c));
                let most = if is_second_look { MAX_CLAUSES } else { FEW_CLAUSES };
                let long = Vec::from_iter(long.copied().take(most));
                if let Some((table, places)) = self.find_table(var, &long) {
                    definitions.push(var.positive(), &table.inputs, table.cubes, false);
                    claimed.extend(places.into_iter().filter_map(|place| long.get(place).copied()));
                    limit += REWARD;
                }
            }
        }
    }

    /// With the places of its clauses: in `long`, or beyond that for binary ones.
    fn find_table(&mut self, var: Var, long: &[ClauseRef]) -> Option<(Table, Vec<usize>)> {
        let mut pairs = Vec::new();
        for literal in [var.positive(), !var.positive()].into_iter().filter(|_| !long.is_empty()) {
            let others = self.watches.binaries(literal).iter().take(MAX_CLAUSES);
            let free = others.filter(|&&other| self.trail.value(other) == 0);
            pairs.extend(free.map(|&other| [literal, other]));
        }
        let clauses = long.iter().map(|&clause| self.arena.literals(clause));
        let clauses: Vec<&[Lit]> = clauses.chain(pairs.iter().map(|pair| &pair[..])).collect();
        let (mut is_tried, mut seeds) = (vec![false; clauses.len()], 0);
        while seeds < MAX_SEEDS
            && let Some(seed) = (0..long.len()).find(|&seed| !is_tried[seed])
        {
            seeds += 1;
            let (mut table, mut places) = (Table::default(), Vec::new());
            let (is_whole, looks) = table.grow(var, seed, &clauses, &mut places);
            self.stats.ticks += 5 + looks as u64 / 2;
            if is_whole && !table.is_xor() {
                return Some((table, places));
            }
            places.into_iter().for_each(|place| is_tried[place] = true);
        }
        None
    }
}
