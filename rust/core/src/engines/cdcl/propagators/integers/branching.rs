//! Making literals during search: those that explanations missed, those that build a first
//! schedule, and those that tell values which all other literals have left open.

use rustc_hash::FxHashMap;

use super::Integers;
use super::bounds::{ALWAYS, Bounds, Fact, Operand, Side};
use super::globals::Global;
use super::marks::Mark;
use super::relaxation::Step;
use super::sums::Inequality;
use super::timetable::Task;
use crate::base::Lit;
use crate::engines::cdcl::propagators::{Context, Halt};
use crate::problem::Model;

/// A first schedule takes quadratic time to build.
const MAX_DIVING_TASKS: usize = 20_000;
const MAX_WISHES: usize = 1 << 17;

#[derive(Clone, Default)]
pub struct Branching {
    /// The start and the presence of each task, while a first schedule is to be built.
    starts: Vec<(Operand, Side)>,
    /// The conflicts after which that is given up.
    dive_until: Option<u64>,
    /// The constraint that the candidate last violated.
    cursor: usize,
    splits: u64,
    /// How often each fact had no literal.
    wishes: FxHashMap<Fact, u64>,
    /// Conditions under which a task, by its start and duration, ends before a start.
    precedences: FxHashMap<[Operand; 3], Side>,
    /// By number: its value in the model that the search is to stay near.
    guide: Vec<i64>,
}

impl Branching {
    pub fn note_tasks(&mut self, tasks: &[Task]) {
        self.starts.extend(tasks.iter().map(|task| (task.start, task.present)));
        self.starts.truncate(MAX_DIVING_TASKS);
        self.dive_until = None;
    }

    /// The task that can start first, of those that can still move.
    fn next_start(&self, bounds: &Bounds) -> Option<Operand> {
        let present = self.starts.iter().filter(|task| bounds.holds(task.1)).map(|task| task.0);
        let movable = present.filter(|&start| bounds.low(start) < bounds.high(start));
        movable.min_by_key(|&start| (bounds.low(start), bounds.high(start)))
    }

    fn guide(&self, side: Side) -> Option<i64> {
        self.guide.get(side as usize / 2).map(|&value| if side & 1 == 0 { value } else { -value })
    }
}

impl Integers {
    /// The literal of a fact that is neither true nor false yet.
    fn literal(&mut self, fact @ (side, value): Fact, search: &mut Context) -> Result<Lit, Halt> {
        if let Some(mark) = self.marks.implying(fact).first().filter(|mark| mark.trigger <= value) {
            return Ok(mark.literal);
        }
        let literal = search.fresh().positive();
        let is_reached = self.branching.guide(side).map_or(side & 1 == 1, |guide| guide >= value);
        search.save_phase(if is_reached { literal } else { !literal });
        let place = self.marks.insert(side, Mark { trigger: value, bound: value, literal });
        self.marks.link(side, place, search).map(|()| literal)
    }

    /// Gives literals to the bounds that explanations miss most often. Each literal slows down every
    /// change that passes it, so a number that has many must ask more often for the next.
    pub(super) fn grant_wishes(&mut self, search: &mut Context) -> Result<(), Halt> {
        let (is_on, price) = (search.options().lazy_literals, search.options().literal_price);
        if self.branching.wishes.len() > MAX_WISHES {
            self.branching.wishes.clear();
        }
        while let Some(fact @ (side, value)) = self.explainer.wishes.pop() {
            if is_on && self.is_wide[side as usize / 2] {
                let key = if side & 1 == 0 { fact } else { (side ^ 1, 1 - value) };
                let count =
                    self.branching.wishes.entry(key).and_modify(|count| *count += 1).or_insert(1);
                let is_open = self.bounds.lower(side) < value && value <= self.bounds.upper(side);
                if is_open && 1000 * *count > price * (self.marks.of(side).len() as u64).pow(2) {
                    search.options().credit(|all| &all.lazy_literals, 1);
                    self.literal(fact, search)?;
                }
            }
        }
        Ok(())
    }

    /// Starts the tasks one by one, each as early as it can.
    pub(super) fn dive(&mut self, search: &mut Context) -> Result<(), Halt> {
        let (conflicts, branching) = (search.stats().conflicts, &mut self.branching);
        let until =
            *branching.dive_until.get_or_insert(conflicts + search.options().dive_conflicts);
        if conflicts >= until {
            branching.starts.clear();
        }
        search.spend(branching.starts.len() / 2);
        let Some(start) = branching.next_start(&self.bounds) else { return Ok(()) };
        self.decide_fact((start.side ^ 1, -self.bounds.lower(start.side)), search)
    }

    /// Narrows the bounds by the relaxation, if there is one, or else decides as that suggests.
    pub(super) fn follow_relaxation(&mut self, search: &mut Context) -> Result<(), Halt> {
        let Some(relaxation) = &mut self.relaxation else { return Ok(()) };
        let place = [search.level() == 0, !search.is_past_assumptions()];
        let solved =
            relaxation.propagate(place, (&mut self.sums, &mut self.bounds), search.options());
        let is_changed = self.bounds.changes.len() > self.head;
        let fact = matches!(solved, Ok(Step::Branch))
            .then(|| relaxation.branch(&mut self.bounds, search.options()));
        search.spend(std::mem::take(&mut self.bounds.ticks));
        search.options().credit(|all| &all.integer_relaxation, is_changed);
        self.is_root_open |= is_changed && search.level() == 0;
        match fact.flatten() {
            _ if solved.is_err() => Err(self.crossing(search)),
            _ if is_changed || matches!(solved, Ok(Step::Again)) => Err(Halt::Changed),
            Some(fact) => self.decide_fact(fact, search),
            None => Ok(()),
        }
    }

    fn decide_fact(&mut self, fact: Fact, search: &mut Context) -> Result<(), Halt> {
        let literal = self.literal(fact, search)?;
        if search.value(literal) == 0 { Err(search.decide(literal)) } else { Ok(()) }
    }

    /// Makes a literal that the search must decide, unless the candidate is a model.
    pub(super) fn split(&mut self, search: &mut Context) -> Result<(), Halt> {
        let count = self.sums.len() + self.globals.all.len();
        for _ in 0..if self.has_wide { count } else { 0 } {
            self.branching.cursor = (self.branching.cursor + 1) % count;
            search.spend(2);
            let (bounds, index) = (&self.bounds, self.branching.cursor);
            let culprits = match self.globals.all.get(index) {
                Some(Global::Reach(reach)) => reach.culprits(bounds),
                Some(Global::Product(product)) => product.culprits(bounds),
                Some(Global::Timetable(table)) => match table.overload(bounds) {
                    Some(tasks) => return self.separate(&tasks, table.capacity, search),
                    None => None,
                },
                Some(_) => None,
                None => self.sum_culprits(index - self.globals.all.len()),
            };
            if let Some(culprits) = culprits {
                return self.split_one(&culprits, search);
            }
        }
        self.branching.starts.clear();
        Ok(())
    }

    fn sum_culprits(&self, index: usize) -> Option<Vec<Operand>> {
        self.sums.view(self.sums.cause(index), |guard, terms, most| {
            let value = |term: &(i64, Side)| {
                i128::from(term.0) * i128::from(self.bounds.candidate(Operand::of(term.1)))
            };
            let is_violated =
                self.bounds.holds(guard) && terms.iter().map(value).sum::<i128>() > most;
            is_violated.then(|| {
                terms
                    .iter()
                    .filter(|term| term.1 & 1 == 1)
                    .map(|term| Operand::of(term.1))
                    .collect()
            })
        })?
    }

    /// Splits the narrowest open number: in turn at its lower bound and in the middle.
    fn split_one(&mut self, culprits: &[Operand], search: &mut Context) -> Result<(), Halt> {
        let width = |side: Side| self.bounds.upper(side).abs_diff(self.bounds.lower(side));
        let open = culprits.iter().map(|operand| operand.side & !1).filter(|&side| width(side) > 0);
        let side =
            open.min_by_key(|&side| width(side)).expect("a constraint on fixed numbers has failed");
        self.branching.splits += 1;
        let step = if self.branching.splits.is_multiple_of(2) { width(side) / 2 } else { 0 };
        let above = self.literal((side, self.bounds.lower(side) + 1 + step as i64), search)?;
        debug_assert_eq!(search.value(above), 0);
        Err(Halt::Changed)
    }

    /// Demands that one of these tasks, which do not fit together, ends before another starts.
    /// Such a clause says the same however finely time is divided.
    fn separate(
        &mut self,
        tasks: &[Task],
        capacity: Operand,
        search: &mut Context,
    ) -> Result<(), Halt> {
        let sizes = Vec::from_iter(
            tasks.iter().flat_map(|task| [task.duration, task.demand]).chain([capacity.negated()]),
        );
        if sizes.iter().any(|&size| self.bounds.low(size) < self.bounds.high(size)) {
            return self.split_one(&sizes, search);
        }
        sizes
            .iter()
            .for_each(|size| self.explainer.require((size.side, self.bounds.lower(size.side))));
        tasks.iter().for_each(|task| self.explainer.require((task.present, 1)));
        let mut clause = self.required(search);
        for (index, first) in tasks.iter().enumerate() {
            for second in tasks[..index].iter().chain(&tasks[index + 1..]) {
                let condition =
                    self.precedence([first.start, first.duration, second.start], search);
                clause.extend(self.marks.of(condition).first().map(|mark| mark.literal));
            }
        }
        search.add_clause(&clause, false)?;
        Err(Halt::Changed)
    }

    fn precedence(&mut self, operands: [Operand; 3], search: &mut Context) -> Side {
        if let Some(&condition) = self.branching.precedences.get(&operands) {
            return condition;
        }
        let (guard, literal) = (self.add_number(-1, 1), search.fresh().positive());
        self.marks.insert(guard, Mark { trigger: 0, bound: 1, literal });
        search.save_phase(!literal);
        let mut sum = Inequality { guard, ..Inequality::default() };
        for Operand { side, scale, offset } in [operands[0], operands[1], operands[2].negated()] {
            sum.most -= i128::from(offset);
            match sum.terms.iter().position(|term| term.1 | 1 == side | 1) {
                _ if side | 1 == ALWAYS | 1 => sum.most -= i128::from(self.bounds.lower(side)),
                Some(place) if sum.terms[place].1 == side => sum.terms[place].0 += scale,
                Some(place) if sum.terms[place].0 >= scale => sum.terms[place].0 -= scale,
                Some(place) => sum.terms[place] = (scale - sum.terms[place].0, side),
                None => sum.terms.push((scale, side)),
            }
        }
        sum.terms.retain(|term| term.0 != 0);
        self.sums.add(sum, &self.bounds);
        *self.branching.precedences.entry(operands).or_insert(guard)
    }

    /// Makes `model` the guide. Returns the literals that it makes true, of those that have no name.
    pub fn stay_near(&mut self, model: &Model) -> Vec<Lit> {
        let branching = &mut self.branching;
        branching.starts.clear();
        branching.guide = vec![1; self.is_wide.len()];
        for (name, &side) in (0..).zip(&self.numbers) {
            branching.guide[side as usize / 2] = model.number(name);
        }
        let value = |x: Operand| x.at(branching.guide(x.side).expect("each number has a guide"));
        let wide = self.numbers.iter().filter(|&&side| self.is_wide[side as usize / 2]);
        let mut values = Vec::from_iter(wide.map(|&side| (side, value(Operand::of(side)))));
        for (&[start, duration, next], &condition) in &branching.precedences {
            values.push((
                condition,
                if value(start) + value(duration) <= value(next) { 1 } else { -1 },
            ));
        }
        let literals = |&(side, value): &Fact| {
            self.marks
                .of(side)
                .iter()
                .map(move |mark| if value >= mark.bound { mark.literal } else { !mark.literal })
        };
        values.iter().flat_map(literals).collect()
    }
}
