//! Systems of XOR constraints that are worth eliminating, with cut constraints whole again.

use super::recover::{Xors, recover};
use crate::base::{Lists, Lit, Meter, Stopped, UnionFind, Var};

/// Circuits are full of short XORs, on which elimination gains nothing.
const MIN_MEAN_LENGTH: usize = 6;

/// Equations that are connected by their variables.
#[derive(Default)]
pub struct System {
    pub variables: Vec<Var>,
    /// Each equation as places in `variables`, and whether an odd number of those is true.
    pub equations: Vec<(Vec<usize>, bool)>,
    /// The variables that join the pieces of the equations. Propagation sets them from the others.
    pub links: Vec<Var>,
    /// One piece of each equation, in order of its variables, which the rest and the equation imply.
    pub heads: Vec<(Vec<Var>, bool)>,
}

pub struct Survey<'a> {
    /// Sorted, and without a repeated variable.
    pub clauses: &'a Lists<Lit>,
    /// How many more clauses there are.
    pub num_others: usize,
    /// By variable, whether it matters outside `clauses`.
    pub is_shared: &'a [bool],
    pub min_equations: usize,
}

impl Survey<'_> {
    pub fn systems(&self, meter: &mut Meter) -> Result<Vec<System>, Stopped> {
        let xors = recover(self.clauses, meter)?;
        if xors.is_odd.len() < self.min_equations {
            return Ok(Vec::new());
        }
        let (pieces, links) = self.join_pieces(&xors, meter)?;
        let wholes = meter
            .group(xors.is_odd.len(), (0..xors.is_odd.len()).map(|x| (pieces.set_of(x), x)))?;
        let (mut equations, mut connected) = (Vec::new(), UnionFind::new(self.is_shared.len()));
        for whole in wholes.iter().filter(|whole| !whole.is_empty()) {
            let mut all: Vec<Var> =
                whole.iter().flat_map(|&xor| &xors.variables[xor]).copied().collect();
            meter.spend(2 + all.len())?;
            all.sort_unstable();
            all.windows(2).for_each(|pair| _ = connected.join(pair[0].index(), pair[1].index()));
            let odd = all.chunk_by(Var::eq).filter(|same| same.len() % 2 == 1).map(|same| same[0]);
            let is_odd = whole.iter().fold(false, |sum, &xor| sum ^ xors.is_odd[xor]);
            equations.push((Vec::from_iter(odd), is_odd, whole[0]));
        }
        let home = |head: usize| connected.set_of(xors.variables[head][0].index());
        equations.sort_by_key(|equation| home(equation.2));
        let links = Lists::grouped(
            self.is_shared.len(),
            links.iter().map(|&v| (connected.set_of(v.index()), v)),
        );

        let num_clauses: usize = xors.variables.iter().map(|vars| 1 << (vars.len() - 1)).sum();
        let is_mostly_parity = 2 * num_clauses >= self.clauses.len() + self.num_others;
        let (mut systems, mut places) = (Vec::new(), vec![None; self.is_shared.len()]);
        for group in equations.chunk_by(|a, b| home(a.2) == home(b.2)) {
            let length: usize = group.iter().map(|equation| equation.0.len()).sum();
            let is_long = length >= MIN_MEAN_LENGTH * group.len();
            if length > 0 && (group.len() < self.min_equations || !is_long && !is_mostly_parity) {
                continue;
            }
            let mut system =
                System { links: links[home(group[0].2)].to_vec(), ..System::default() };
            for (variables, is_odd, head) in group {
                let place = |&var: &Var| {
                    *places[var.index()].get_or_insert_with(|| {
                        system.variables.push(var);
                        system.variables.len() - 1
                    })
                };
                let columns = variables.iter().map(place).collect();
                system.equations.push((columns, *is_odd));
                system.heads.push((xors.variables[*head].to_vec(), xors.is_odd[*head]));
            }
            systems.push(system);
        }
        Ok(systems)
    }

    /// Joins XORs into trees, by the variables that two of them have and nothing else does.
    fn join_pieces(
        &self,
        xors: &Xors,
        meter: &mut Meter,
    ) -> Result<(UnionFind, Vec<Var>), Stopped> {
        let mut occurrences = vec![0; self.is_shared.len()];
        meter.scan(self.clauses.items().len())?;
        self.clauses.items().iter().for_each(|lit| occurrences[lit.var().index()] += 1);
        let memberships = xors.variables.iter().enumerate();
        let memberships =
            memberships.flat_map(|(xor, vars)| vars.iter().map(move |v| (v.index(), xor)));
        let holders = meter.group(self.is_shared.len(), memberships)?;
        let num_clauses = |xor: usize| 1usize << (xors.variables[xor].len() - 1);
        let mut pieces = UnionFind::new(xors.is_odd.len());
        let is_link = |&var: &usize| match holders[var] {
            [a, b]
                if !self.is_shared[var] && occurrences[var] == num_clauses(a) + num_clauses(b) =>
            {
                pieces.join(a, b)
            }
            _ => false,
        };
        let links = (0..holders.len()).filter(is_link).map(Var::from_index).collect();
        Ok((pieces, links))
    }
}
