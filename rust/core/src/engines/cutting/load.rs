//! Starting a search: a problem as inequalities in machine integers, over densely numbered variables.

use num_integer::Integer;

use super::Search;
use super::cliques::at_most_ones;
use super::inequality::{Inequality, Sum};
use super::modes::Modes;
use super::probing::SPARE_VARS;
use super::rows::{Kind, Rows};
use crate::base::{Control, Heap, IndexSet, Lit, Options, Stopped, Table, Trail, Var, normalize};
use crate::problem::{BigInt, Constraint, Numbering, Objective, Problem, merged, unit_of};

/// The size of the digits into which large weights are split.
const DIGIT_BITS: u32 = 24;
/// Leaves room in an inequality for one more weight as large as all costs together.
const COST_BITS: u64 = 61;

/// An objective as a weighted sum of literals.
pub struct Costs {
    pub constant: BigInt,
    pub exact: Vec<(BigInt, Lit)>,
    /// What a weight of 1 in the goal stands for. Only beyond 61 bits are weights rounded, and down.
    pub unit: BigInt,
}

impl Costs {
    /// The negated literals, with the degree 0.
    fn savings(&self) -> Inequality {
        let in_units =
            |weight| i64::try_from(weight / &self.unit).expect("the unit is large enough");
        let terms = self.exact.iter().map(|term| (in_units(&term.0), !term.1));
        Inequality { terms: terms.filter(|term| term.0 > 0).collect(), degree: 0 }
    }
}

impl Search {
    /// All literals must be public and valid.
    pub fn new(
        problem: &Problem,
        objective: Option<&Objective>,
        assumptions: &[i32],
        options: &Options,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mut loader =
            Loader { numbering: Numbering::sized_for(&problem.cnf), ..Loader::default() };
        for clause in problem.cnf.clauses() {
            let literals = clause.iter().map(|&literal| loader.numbering.import(literal)).collect();
            loader.add_clause(literals, control)?;
        }
        for constraint in problem.constraints.iter() {
            let renamed =
                constraint.renamed(|literal| loader.numbering.import(literal).to_dimacs());
            loader.add_constraint(renamed, control)?;
        }
        let costs = objective.map(|objective| loader.costs(objective, control)).transpose()?;
        let assumptions =
            assumptions.iter().map(|&literal| loader.numbering.import(literal)).collect();
        let Loader { mut numbering, mut inequalities, mut binaries } = loader;
        if options.cliques {
            let cliques = at_most_ones(&mut binaries, numbering.len(), control)?;
            options.credit(|all| &all.cliques, cliques.len());
            inequalities.extend(cliques);
        }
        inequalities.extend(binaries.into_iter().map(Inequality::clause));
        let first_spare = numbering.len();
        if costs.is_some() && options.objective_probing {
            (0..SPARE_VARS).for_each(|_| _ = numbering.fresh());
        }
        let num_vars = numbering.len();
        let longest =
            || inequalities.iter().max_by_key(|row| (row.terms.len(), row.degree)).cloned();
        let goal = costs.as_ref().map(Costs::savings).or_else(longest).unwrap_or_default();
        let mut search = Self {
            options: options.clone(),
            num_public: numbering.names().iter().copied().fold(problem.cnf.num_vars(), u32::max),
            numbering,
            assumptions,
            costs,
            most_savings: goal.total(),
            goal,
            rows: Rows::with_vars(num_vars),
            trail: Trail::with_vars(num_vars),
            heap: Heap::with_vars(num_vars),
            increment: 1.0,
            phases: Table::per_var(num_vars, false),
            sum: Sum::with_vars(num_vars),
            involved: IndexSet::new(num_vars),
            given_terms: inequalities.iter().map(|row| row.terms.len()).sum(),
            modes: Modes::new(options),
            ..Self::default()
        };
        search.probing.first = first_spare;
        (0..num_vars).for_each(|index| search.heap.insert(Var::from_index(index)));
        for mut inequality in inequalities {
            control.spend(4 + inequality.terms.len())?;
            inequality.normalize();
            search.add(inequality, Kind::Given);
        }
        if options.chains && !search.is_refuted {
            search.is_refuted = search.refutes_a_chain(&problem.constraints);
            options.credit(|all| &all.chains, search.is_refuted);
        }
        for &(_, literal) in &search.goal.terms {
            search.phases[literal.var()] = !literal.is_negative();
        }
        Ok(search)
    }
}

#[derive(Default)]
struct Loader {
    numbering: Numbering,
    inequalities: Vec<Inequality>,
    binaries: Vec<[Lit; 2]>,
}

impl Loader {
    fn push(&mut self, inequality: Inequality, control: &mut Control) -> Result<(), Stopped> {
        control.spend(2 + inequality.terms.len())?;
        match inequality.terms[..] {
            [(1, first), (1, second)] if inequality.degree == 1 => {
                self.binaries.push([first, second]);
            }
            _ => self.inequalities.push(inequality),
        }
        Ok(())
    }

    fn add_clause(&mut self, mut literals: Vec<Lit>, control: &mut Control) -> Result<(), Stopped> {
        if !normalize(&mut literals) {
            return Ok(());
        }
        self.push(Inequality::clause(literals), control)
    }

    /// Splits off the lowest digits of the weights until the rest fits. Fresh variables spell, in
    /// binary, one more than what those digits carry; they may also borrow.
    fn add_constraint(
        &mut self,
        mut constraint: Constraint,
        control: &mut Control,
    ) -> Result<(), Stopped> {
        loop {
            if let Some((terms, degree)) = constraint.narrow() {
                let terms = terms.into_iter().map(|term| (term.0, Lit::from_dimacs(term.1)));
                return self.push(Inequality { terms: terms.collect(), degree }, control);
            }
            control.check()?;
            let base = BigInt::from(1) << DIGIT_BITS;
            let (mut high, mut low) = (Vec::new(), Vec::new());
            for (weight, literal) in constraint.terms() {
                let (quotient, remainder) = weight.div_rem(&base);
                high.push((quotient, *literal));
                low.push((remainder, *literal));
            }
            let (high_bound, low_bound) = constraint.bound().div_rem(&base);
            let most =
                (low.iter().map(|term| &term.0).sum::<BigInt>() + &base - &low_bound) / &base;
            for bit in 0..most.bits() {
                let carry = self.numbering.fresh().to_dimacs();
                high.push((BigInt::from(1) << bit, carry));
                low.push((-(&base << bit), carry));
            }
            self.add_constraint(Constraint::at_least(low, low_bound - base), control)?;
            constraint = Constraint::at_least(high, high_bound + 1);
        }
    }

    fn costs(&mut self, objective: &Objective, control: &mut Control) -> Result<Costs, Stopped> {
        let (mut terms, mut constant) = (Vec::new(), objective.constant.clone());
        for (weight, clause) in objective.soft().filter(|soft| *soft.0 != BigInt::ZERO) {
            let mut literals: Vec<Lit> = clause.iter().map(|&l| self.numbering.import(l)).collect();
            match literals[..] {
                [] => constant += weight,
                [only] => terms.push((weight.clone(), -only.to_dimacs())),
                _ => {
                    let relaxation = self.numbering.fresh();
                    terms.push((weight.clone(), relaxation.to_dimacs()));
                    literals.push(relaxation);
                    self.add_clause(literals, control)?;
                }
            }
        }
        let (terms, offset) = merged(terms);
        let exact: Vec<_> = terms.into_iter().map(|(w, l)| (w, Lit::from_dimacs(l))).collect();
        let (unit, _) = unit_of(exact.iter().map(|term| &term.0), COST_BITS);
        Ok(Costs { constant: constant + offset, exact, unit })
    }
}
