//! The clauses to count, in dense numbering.

use super::Query;
use super::amount::Amount;
use super::simplify::solve_equations;
use crate::base::{Lists, Lit, Meter, Shortage, Var, normalize};
use crate::problem::{BadLiteral, Cnf, Numbering};
use crate::tasks::TaskError;

/// Invariant: each clause is sorted, and holds no variable twice.
#[derive(Clone)]
pub struct Problem {
    pub clauses: Vec<Vec<Lit>>,
    /// Which variables tell models apart. A shown variable in no clause doubles the count, so one
    /// that is fixed or eliminated must be hidden as it leaves.
    pub shown: Vec<bool>,
    /// Variables that others define, and that are best decided last.
    pub dependent: Vec<Var>,
    /// By literal. Those of a hidden variable are 1.
    pub weights: Vec<Amount>,
    /// Shown variables that may only leave as they are fixed or equal to another.
    pub pinned: Vec<bool>,
    /// The weights of the literals that were fixed.
    pub fixed_weights: Vec<Amount>,
    /// Whether the graph may have negative branches, which marginals can read and samples cannot.
    pub allows_differences: bool,
    /// Variables that have left, in order: each literal equals the other one, or is true.
    pub replaced: Vec<(Lit, Option<Lit>)>,
}

/// How the shown variables relate to the user's.
pub struct Projection {
    pub numbering: Numbering,
    /// Sorted and distinct; `None` stands for 1 to `largest`.
    pub over: Option<Vec<u32>>,
    pub largest: u32,
    /// How many of them no clause names.
    pub num_unused: usize,
}

impl Problem {
    /// The variables of the weights and of `wanted` must be shown, and get a number even if no clause
    /// names them.
    pub fn load(
        Query { cnf, over, weights, .. }: Query,
        wanted: &[u32],
        meter: &mut Meter,
    ) -> Result<(Self, Projection), TaskError> {
        let bytes = 32 * cnf.num_bytes() + cnf.num_vars() as usize + 256 * weights.len();
        meter.control.require(Shortage::probe(bytes + 512 * wanted.len()))?;
        let named = weights.iter().map(|weight| &weight.variable).chain(wanted);
        let named = named.map(|&variable| BadLiteral::check(variable.into()));
        let named = named.collect::<Result<Vec<i32>, _>>()?;
        let numbering = Numbering::in_order(cnf, &named);
        let mut shown = vec![over.is_none(); numbering.len()];
        let mut over = over.map(Vec::from);
        if let Some(over) = &mut over {
            over.sort_unstable();
            over.dedup();
            for &variable in over.iter() {
                if let Some(literal) = numbering.find(BadLiteral::check(variable.into())?) {
                    shown[literal.var().index()] = true;
                }
            }
        }
        let mut clauses = Vec::with_capacity(cnf.len());
        for clause in cnf.clauses() {
            meter.spend(4 + clause.len())?;
            clauses.extend(normalized(clause.iter().map(|&l| numbering.inner(l)).collect()));
        }
        let (total, largest) = match &over {
            Some(over) => (over.len(), over.last().copied().unwrap_or(0)),
            None => (cnf.num_vars() as usize, cnf.num_vars()),
        };
        let is_counted = |&literal: &i32| {
            literal as u32 <= largest && shown[numbering.inner(literal).var().index()]
        };
        if let Some(&stray) = named.iter().find(|literal| !is_counted(literal)) {
            return Err(BadLiteral(stray.into()).into());
        }
        let num_unused = total - shown.iter().filter(|&&is_shown| is_shown).count();
        let mut problem = Self {
            clauses,
            weights: vec![Amount::ONE; 2 * shown.len()],
            pinned: vec![false; shown.len()],
            shown,
            dependent: Vec::new(),
            fixed_weights: Vec::new(),
            allows_differences: false,
            replaced: Vec::new(),
        };
        for weight in weights {
            meter.spend(4)?;
            let literal = numbering.inner(weight.variable as i32);
            problem.weigh(literal, Amount::of(weight.if_true.clone()));
            problem.weigh(!literal, Amount::of(weight.if_false.clone()));
        }
        solve_equations(&mut problem, meter)?;
        Ok((problem, Projection { numbering, over, largest, num_unused }))
    }

    /// Models of weight zero are as good as none.
    fn weigh(&mut self, literal: Lit, weight: Amount) {
        if weight.is_zero() {
            self.clauses.push(vec![!literal]);
        } else if !weight.is_one() {
            self.pinned[literal.var().index()] = true;
            self.weights[literal.index()].multiply(&weight);
        }
    }

    pub fn add_hidden_variable(&mut self) -> Var {
        self.shown.push(false);
        self.pinned.push(false);
        self.weights.extend([Amount::ONE, Amount::ONE]);
        Var::from_index(self.num_vars() - 1)
    }

    /// Hides a variable that leaves the clauses as `literal` equals `other`, or else is true.
    pub fn replace(&mut self, literal: Lit, other: Option<Lit>) {
        let [yes, no] = [literal, !literal]
            .map(|l| std::mem::replace(&mut self.weights[l.index()], Amount::ONE));
        let var = literal.var().index();
        match other {
            Some(other) => {
                self.weights[other.index()].multiply(&yes);
                self.weights[(!other).index()].multiply(&no);
                self.shown[other.var().index()] |= self.shown[var];
                self.pinned[other.var().index()] |= self.pinned[var];
            }
            None if yes.is_one() => {}
            None => self.fixed_weights.push(yes),
        }
        (self.shown[var], self.pinned[var]) = (false, false);
        self.replaced.push((literal, other));
    }

    /// For each variable, the literal that it has become equal to, or its fixed value.
    pub fn fates(&self) -> impl Fn(Lit) -> Result<Lit, bool> + use<> {
        fn of(fates: &[Result<Lit, bool>], literal: Lit) -> Result<Lit, bool> {
            let (fate, flips) = (fates[literal.var().index()], literal.is_negative());
            fate.map(|other| other.negate_if(flips)).map_err(|value| value != flips)
        }
        let mut fates =
            Vec::from_iter((0..self.num_vars()).map(|var| Ok(Var::from_index(var).positive())));
        for &(literal, other) in self.replaced.iter().rev() {
            let flips = literal.is_negative();
            fates[literal.var().index()] =
                other.map_or(Err(!flips), |other| of(&fates, other.negate_if(flips)));
        }
        move |literal| of(&fates, literal)
    }

    pub fn to_cnf(&self) -> Cnf {
        Cnf::from_dense(self.num_vars(), &self.clauses)
    }

    pub fn num_vars(&self) -> usize {
        self.shown.len()
    }

    pub fn has_hidden(&self) -> bool {
        self.clauses.iter().flatten().any(|literal| !self.shown[literal.var().index()])
    }

    /// The number of literals in all clauses.
    pub fn size(&self) -> usize {
        self.clauses.iter().map(Vec::len).sum()
    }

    /// The clauses of each variable.
    pub fn occurrences(&self) -> Lists<u32> {
        let pairs = (0..).zip(&self.clauses).flat_map(|(index, clause)| {
            clause.iter().map(move |literal| (literal.var().index(), index))
        });
        Lists::grouped(self.num_vars(), pairs)
    }
}

/// The clause sorted and without repeats, unless it is a tautology.
pub fn normalized(mut clause: Vec<Lit>) -> Option<Vec<Lit>> {
    normalize(&mut clause).then_some(clause)
}
