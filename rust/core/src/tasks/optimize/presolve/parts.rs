//! The parts that a reduced problem falls into, each as a stage of its own.

use std::sync::Arc;

use super::Reducer;
use crate::base::{Lists, Lit, UnionFind, Var};
use crate::problem::{Cnf, Constraint, Cost, INFINITE, Model, Objective, Problem};
use crate::tasks::optimize::stage::{Hard, Stage};

pub struct Part {
    pub stage: Stage,
    /// The variable of the whole for each of its own.
    names: Vec<u32>,
    /// Its cost of 0, and its step of 1, in the costs of the whole.
    offset: Cost,
    unit: Cost,
}

impl Part {
    pub fn cost_in_whole(&self, cost: Cost) -> Cost {
        if cost < INFINITE { self.offset + self.unit * cost } else { INFINITE }
    }

    /// Its least cost that is `cost` or more in the whole.
    pub fn cost_reaching(&self, cost: Cost) -> Cost {
        (cost - self.offset + self.unit - 1).div_euclid(self.unit)
    }

    pub fn restricted(&self, whole: &Model) -> Model {
        let mut model = Model::new(self.names.len() as u32);
        (1..).zip(&self.names).for_each(|(own, &name)| model.assign(own, whole.holds(name as i32)));
        model
    }

    pub fn write(&self, model: &Model, whole: &mut Model) {
        (1..).zip(&self.names).for_each(|(own, &name)| whole.assign(name, model.holds(own)));
    }
}

pub struct Reduced {
    /// It has the literals that were set, and `paid` is what those cost.
    pub base: Model,
    pub paid: Cost,
    /// The smallest first.
    pub parts: Vec<Part>,
}

impl Reducer<'_> {
    /// The open rows of each part. Small components are joined until they have `least` terms.
    fn components(&self, least: usize) -> Vec<(usize, Vec<u32>)> {
        let open = (0..self.needs.len()).filter(|&row| self.is_open(row));
        let vars = |row: usize| self.free_terms(row).map(|term| term.1.var().index());
        let (mut sets, mut firsts) = (UnionFind::new(self.matrix.num_vars()), Vec::new());
        for row in open {
            let first = vars(row).reduce(|first, other| (first, sets.join(first, other)).0);
            firsts.push((first.expect("an open row has a free literal"), row as u32));
        }
        let by_set = firsts.iter().map(|&(first, row)| (sets.set_of(first), row));
        let (mut parts, mut small) = (Vec::new(), (0, Vec::new()));
        for rows in Lists::grouped(self.matrix.num_vars(), by_set).iter().filter(|x| !x.is_empty())
        {
            let size = rows.iter().map(|&row| vars(row as usize).count()).sum::<usize>();
            if size >= least {
                parts.push((size, rows.to_vec()));
                continue;
            }
            small.0 += size;
            small.1.extend(rows);
            parts.extend((small.0 >= least).then(|| std::mem::take(&mut small)));
        }
        parts.extend((small.0 > 0).then_some(small));
        parts.sort_by_key(|part| part.0);
        parts
    }

    /// The terms of all that is left but its largest component.
    pub fn terms_saved(&mut self) -> usize {
        self.ticks += self.matrix.size();
        self.matrix.rows.items().len() - self.components(1).last().map_or(0, |part| part.0)
    }

    /// After [`drop_useless`](Self::drop_useless). A part has at least about `least` terms.
    pub fn finish(&mut self, least: usize) -> Reduced {
        let matrix = self.matrix;
        let mut base = Model::new(matrix.num_vars() as u32);
        self.trail.iter().for_each(|literal| base.set(literal.to_dimacs()));
        let softs = self.slacks[matrix.num_hard..].iter().zip(&matrix.weights);
        let broken: Cost = softs.filter(|soft| *soft.0 < 0).map(|soft| soft.1).sum();
        let (components, mut numbers) = (self.components(least), vec![0; matrix.num_vars()]);
        self.ticks += matrix.size() / 4 + 3 * components.iter().map(|x| x.0 as u64).sum::<u64>();
        let parts = components.iter().map(|part| self.part(&part.1, &mut numbers)).collect();
        Reduced { base, paid: self.cost_from(0) + broken, parts }
    }

    /// `numbers` gets what the part calls each of its variables.
    fn part(&self, rows: &[u32], numbers: &mut [i32]) -> Part {
        let (matrix, mut rows, mut names) = (self.matrix, rows.to_vec(), Vec::new());
        rows.sort_unstable();
        for (_, literal) in rows.iter().flat_map(|&row| self.free_terms(row as usize)) {
            if std::mem::replace(&mut numbers[literal.var().index()], 1) == 0 {
                names.push(literal.var().index() as u32 + 1);
            }
        }
        names.sort_unstable();
        (1..).zip(&names).for_each(|(own, &name)| numbers[name as usize - 1] = own);
        let own = |x: Lit| numbers[x.var().index()] * if x.is_negative() { -1 } else { 1 };
        let (mut cnf, mut constraints, mut objective) =
            (Cnf::new(), Vec::new(), Objective::default());
        cnf.declare_vars(names.len() as u32).expect("they are no more than before");
        for row in rows.into_iter().map(|row| row as usize) {
            let (terms, need) =
                (self.free_terms(row).map(|term| (term.0, own(term.1))), self.needs[row]);
            if let Some(soft) = row.checked_sub(matrix.num_hard) {
                objective
                    .add_soft(matrix.weights[soft].into(), &Vec::from_iter(terms.map(|x| x.1)));
            } else if terms.clone().all(|term| term.0 >= need) {
                cnf.push_valid(terms.map(|term| term.1));
            } else {
                constraints.push(Constraint::at_least(terms, need));
            }
        }
        for positive in names.iter().map(|&name| Var::from_index(name as usize - 1).positive()) {
            for literal in [positive, !positive].into_iter().filter(|x| matrix.costs[x.index()] > 0)
            {
                objective.add_term(matrix.costs[literal.index()].into(), own(literal));
            }
        }
        let problem = Problem { constraints: Arc::new(constraints), ..cnf.into() };
        let stage = Stage::new(Hard::new(problem), &objective);
        let [offset, step] = [0, 1].map(|x| Cost::try_from(stage.value(x)).expect("it is a part"));
        Part { stage, names, offset, unit: step - offset }
    }
}
