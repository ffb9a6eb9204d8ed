//! Minimising the parts of a reduced problem, each under bounds of its own.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::bounds::Bounds;
use super::cores::{Cores, Keep};
use super::portfolio::{Portfolio, pause};
use super::presolve::{Part, Reduced};
use super::turn::Turn;
use crate::base::{Meter, Options};
use crate::portfolio::threads::with_helpers;
use crate::problem::{Cost, INFINITE, Model, Outcome};

/// Takes a better model of the whole, if there is one, and a bound. Tells whether to go on.
pub type Report<'a> = &'a mut dyn FnMut(Option<&Model>, Cost) -> bool;

/// A part that is not settled, with its strategies once they are built.
struct Open<'a> {
    part: &'a Part,
    bounds: &'a Bounds<'a>,
    portfolio: Option<Portfolio<'static>>,
}

impl Open<'_> {
    fn begun(&mut self, turn: &mut Turn) -> &mut Portfolio<'static> {
        self.portfolio.get_or_insert_with(|| {
            let best = turn.bounds.incumbent_below(INFINITE).map(|best| best.0);
            let cores = Cores::start(turn, None, Keep::Better, best.as_deref());
            let mut portfolio =
                Portfolio::new(cores.map(|cores| Box::new(cores) as _), turn.options);
            portfolio.open(turn, turn.options.cores_passes, turn.options.cores_opening);
            portfolio
        })
    }
}

/// What the parts have found together.
struct Whole<'a, 'r> {
    /// It has the settled parts, and `paid` is what those cost.
    model: Model,
    paid: Cost,
    others: Vec<(&'a Part, &'a Bounds<'a>)>,
    /// Models that cost this much are no news.
    upper: Cost,
    report: Report<'r>,
}

impl Whole<'_, '_> {
    /// Reports, and tells whether to go on.
    fn publish(&mut self) -> bool {
        let add = |total: Cost, cost: Cost| (total + cost).min(INFINITE);
        let (mut lower, mut upper, mut models) = (self.paid, self.paid, Vec::new());
        for (part, bounds) in &self.others {
            let best = bounds.incumbent_below(INFINITE);
            lower = add(lower, part.cost_in_whole(bounds.lower()));
            upper = add(upper, best.as_ref().map_or(INFINITE, |best| part.cost_in_whole(best.1)));
            models.extend(best.map(|best| (part, best.0)));
        }
        let is_better = upper < self.upper;
        if is_better {
            models.iter().for_each(|(part, model)| part.write(model, &mut self.model));
            self.upper = upper;
        }
        (self.report)(is_better.then_some(&self.model), lower) && lower < self.upper
    }
}

/// Gives the parts turns until `goes_on` says no, or none is left that can do anything.
fn rotate(
    open: &mut [Open],
    options: &Options,
    meter: &mut Meter,
    goes_on: &mut dyn FnMut(&mut Meter) -> bool,
) {
    let (start, mut is_busy) = (meter.stats.ticks, true);
    while is_busy && goes_on(meter) {
        let ticks =
            options.shortest_turn.max((meter.stats.ticks - start) / (8 * open.len() as u64 + 1));
        is_busy = false;
        for each in open.iter_mut().filter(|each| !each.bounds.is_closed()) {
            let show = &mut || {};
            let turn = &mut Turn::new(each.bounds, options, meter, show);
            is_busy |= !turn.must_stop()
                && each.begun(turn).advance(turn, 1 + ticks.min(options.longest_turn));
        }
    }
}

impl Reduced {
    /// Looks for models below the cost of `guide`, which need not be a model itself, for about `ticks`.
    pub fn search(
        &self,
        guide: Option<(&Model, Cost)>,
        (options, ticks): (&Options, u64),
        meter: &mut Meter,
        report: Report,
    ) {
        let (end, upper) =
            (meter.stats.ticks.saturating_add(ticks), guide.map_or(INFINITE, |x| x.1));
        let all = Vec::from_iter(self.parts.iter().map(|part| {
            let own = guide.map(|guide| part.restricted(guide.0));
            Bounds::new(&part.stage, own.as_ref().filter(|own| part.stage.problem().holds(own)))
        }));
        let mut whole =
            Whole { model: self.base.clone(), paid: self.paid, others: vec![], upper, report };
        let mut open = Vec::new();
        for (index, (part, bounds)) in self.parts.iter().zip(&all).enumerate() {
            let mut each = Open { part, bounds, portfolio: None };
            if (index + 1 < all.len() || !open.is_empty()) && !meter.is_stopped() {
                each.begun(&mut Turn::new(bounds, options, meter, &mut || {}));
            }
            if let Some((model, cost)) = bounds.incumbent_below(bounds.lower() + 1) {
                part.write(&model, &mut whole.model);
                whole.paid += part.cost_in_whole(cost);
            } else {
                whole.others.push((part, bounds));
                open.push(each);
            }
        }
        let others = whole.others.clone();
        let are_several = || others.iter().filter(|each| !each.1.is_closed()).nth(1).is_some();
        let mut goes_on = |meter: &mut Meter| {
            whole.publish() && are_several() && meter.stats.ticks < end && !meter.is_stopped()
        };
        let threads = options.threads.clamp(1, open.len().max(1));
        let (alone, is_over) = (&Options { threads: 1, ..options.clone() }, AtomicBool::new(false));
        let job = |thread: usize| {
            let own = others.iter().skip(thread).step_by(threads);
            move |meter: &mut Meter| {
                let own = own.map(|&(part, bounds)| Open { part, bounds, portfolio: None });
                rotate(&mut Vec::from_iter(own), alone, meter, &mut |meter| !meter.is_stopped());
                Outcome::Unknown
            }
        };
        let ((), reports) = with_helpers(&is_over, (1..threads).map(job).collect(), |helpers| {
            let is_own =
                |index: usize| index.is_multiple_of(threads) || index % threads > helpers.len();
            let mut indices = 0..;
            let mut own =
                Vec::from_iter(open.extract_if(.., |_| indices.next().is_some_and(is_own)));
            rotate(&mut own, alone, meter, &mut goes_on);
            while helpers.iter().any(|helper| !helper.is_finished()) && goes_on(meter) {
                pause(meter);
            }
            open.append(&mut own);
        });
        reports.iter().for_each(|report| meter.stats.absorb(&report.work));
        open.retain(|each| !each.bounds.is_closed());
        if let ([last], true) = (&mut open[..], whole.publish()) {
            let (part, bounds) = (last.part, last.bounds);
            let rest =
                others.iter().filter(|x| x.1.is_closed()).map(|x| x.0.cost_in_whole(x.1.lower()));
            let cutoff = whole.upper - whole.paid - rest.sum::<Cost>();
            guide.inspect(|x| bounds.cut_off(part.restricted(x.0), part.cost_reaching(cutoff)));
            let show = &mut || _ = bounds.is_over.fetch_or(!whole.publish(), Relaxed);
            let turn = &mut Turn::new(bounds, options, meter, show);
            if !turn.must_stop() {
                last.begun(turn).finish(turn, end);
            }
            whole.publish();
        }
    }
}
