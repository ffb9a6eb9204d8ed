//! A problem as inequalities in machine integers, over densely numbered variables.

use num_integer::Integer;

use super::cliques::at_most_ones;
use crate::base::{Control, Lit, Options, Stopped, normalize};
use crate::engines::cutting::inequality::Inequality;
use crate::problem::{BigInt, Constraint, Numbering, Objective, Problem, merged, unit_of};

/// The size of the digits into which large weights are split.
const DIGIT_BITS: u32 = 24;
/// Leaves room in an inequality for one more weight as large as all costs together.
const COST_BITS: u64 = 61;

/// An objective as a weighted sum of literals.
pub struct Costs {
    pub constant: BigInt,
    pub exact: Vec<(BigInt, Lit)>,
    /// What a weight of 1 in `savings` stands for. Only beyond 61 bits are weights rounded, and down.
    pub unit: BigInt,
    /// The negated literals; its degree is 0.
    pub savings: Inequality,
}

pub struct Loaded {
    pub numbering: Numbering,
    pub inequalities: Vec<Inequality>,
    pub assumptions: Vec<Lit>,
    pub costs: Option<Costs>,
}

pub fn load(
    problem: &Problem,
    objective: Option<&Objective>,
    assumptions: &[i32],
    options: &Options,
    control: &mut Control,
) -> Result<Loaded, Stopped> {
    let mut loader = Loader { numbering: Numbering::sized_for(&problem.cnf), ..Loader::default() };
    for clause in problem.cnf.clauses() {
        let literals = clause.iter().map(|&literal| loader.numbering.import(literal)).collect();
        loader.add_clause(literals, control)?;
    }
    for constraint in problem.constraints.iter() {
        let renamed = constraint.renamed(|literal| loader.numbering.import(literal).to_dimacs());
        loader.add_constraint(renamed, control)?;
    }
    let costs = objective.map(|objective| loader.costs(objective, control)).transpose()?;
    let assumptions = assumptions.iter().map(|&literal| loader.numbering.import(literal)).collect();
    let Loader { numbering, mut inequalities, mut binaries, .. } = loader;
    if options.cliques {
        inequalities.extend(at_most_ones(&mut binaries, numbering.len(), control)?);
    }
    inequalities.extend(binaries.into_iter().map(Inequality::clause));
    Ok(Loaded { numbering, inequalities, assumptions, costs })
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
                    let excuse = self.numbering.fresh();
                    terms.push((weight.clone(), excuse.to_dimacs()));
                    literals.push(excuse);
                    self.add_clause(literals, control)?;
                }
            }
        }
        let (terms, offset) = merged(terms);
        let exact: Vec<_> = terms.into_iter().map(|(w, l)| (w, Lit::from_dimacs(l))).collect();
        let (unit, _) = unit_of(exact.iter().map(|term| &term.0), COST_BITS);
        let in_units = |weight| i64::try_from(weight / &unit).expect("the unit is large enough");
        let terms =
            exact.iter().map(|(weight, literal): &(BigInt, Lit)| (in_units(weight), !*literal));
        let savings = Inequality { terms: terms.filter(|term| term.0 > 0).collect(), degree: 0 };
        Ok(Costs { constant: constant + offset, exact, unit, savings })
    }
}
