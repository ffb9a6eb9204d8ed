//! Maxima, elements and products, on the bounds.

use super::bounds::{Bounds, Crossed, Operand, Side};
use crate::problem::arithmetic::LIMIT;

/// The result is at most one of the options whose condition is true.
#[derive(Clone)]
pub struct Reach {
    pub result: Operand,
    pub options: Vec<(Side, Operand)>,
}

impl Reach {
    pub fn watched(&self) -> Vec<Side> {
        let options = self.options.iter().flat_map(|option| [option.0 ^ 1, option.1.side ^ 1]);
        options.chain([self.result.side]).collect()
    }

    pub fn propagate(&self, bounds: &mut Bounds) -> Result<(), Crossed> {
        let (least, mut most, mut supports, mut support) = (bounds.low(self.result), -LIMIT, 0, 0);
        bounds.ticks += 1 + self.options.len() / 2;
        for (index, &(condition, item)) in self.options.iter().enumerate() {
            if !bounds.holds(condition ^ 1) && bounds.high(item) >= least {
                (most, supports, support) = (most.max(bounds.high(item)), supports + 1, index);
            }
        }
        let most = most.max(least - 1);
        if most < bounds.high(self.result) {
            self.explain(most, None, bounds);
            bounds.conclude(self.result.up_to(most))?;
        }
        if supports == 1 && bounds.low(self.options[support].1) < least {
            bounds.because(self.result.from(least));
            self.explain(least - 1, Some(support), bounds);
            bounds.conclude(self.options[support].1.from(least))?;
        }
        Ok(())
    }

    /// Why no option but `skipped` is above `most`.
    fn explain(&self, most: i64, skipped: Option<usize>, bounds: &mut Bounds) {
        for (_, &(condition, item)) in
            self.options.iter().enumerate().filter(|x| Some(x.0) != skipped)
        {
            let low_enough @ (side, value) = item.up_to(most);
            let is_needed = bounds.root(side) < value && bounds.holds(condition ^ 1);
            bounds.because(if is_needed { (condition ^ 1, 1) } else { low_enough });
        }
    }

    /// The operands, if the candidate violates it.
    pub fn culprits(&self, bounds: &Bounds) -> Option<Vec<Operand>> {
        let items =
            self.options.iter().filter(|option| bounds.holds(option.0)).map(|option| option.1);
        let is_violated =
            items.clone().all(|item| bounds.candidate(item) < bounds.candidate(self.result));
        is_violated.then(|| items.chain([self.result]).collect())
    }
}

/// No operand is negative.
#[derive(Clone, Copy)]
pub struct Product {
    pub result: Operand,
    pub factors: [Operand; 2],
}

impl Product {
    pub fn watched(&self) -> Vec<Side> {
        self.factors.iter().chain([&self.result]).flat_map(|x| [x.side, x.side ^ 1]).collect()
    }

    pub fn propagate(&self, bounds: &mut Bounds) -> Result<(), Crossed> {
        let (Self { result, factors: [a, b] }, times) =
            (*self, |a: i64, b| a.saturating_mul(b).min(LIMIT));
        bounds.ticks += 4;
        let (low, high) = ([a, b].map(|x| bounds.low(x)), [a, b].map(|x| bounds.high(x)));
        let (least, most) = (bounds.low(result), bounds.high(result));
        let mut infer = |causes: [(Side, i64); 2], fact: (Side, i64)| {
            if bounds.lower(fact.0) >= fact.1 {
                return Ok(());
            }
            causes.into_iter().for_each(|cause| bounds.because(cause));
            bounds.conclude(fact)
        };
        infer([a.from(low[0]), b.from(low[1])], result.from(times(low[0], low[1])))?;
        infer([a.up_to(high[0]), b.up_to(high[1])], result.up_to(times(high[0], high[1])))?;
        if a == b {
            infer(
                [result.from(least); 2],
                a.from(if least > 0 { (least - 1).isqrt() + 1 } else { 0 }),
            )?;
            return infer([result.up_to(most); 2], a.up_to(most.isqrt()));
        }
        for (factor, other, low, high) in [(a, b, low[1], high[1]), (b, a, low[0], high[0])] {
            if high > 0 && least > 0 {
                infer(
                    [result.from(least), other.up_to(high)],
                    factor.from((least - 1) / high + 1),
                )?;
            }
            if low > 0 {
                infer([result.up_to(most), other.from(low)], factor.up_to(most / low))?;
            }
        }
        Ok(())
    }

    pub fn culprits(&self, bounds: &Bounds) -> Option<Vec<Operand>> {
        let [a, b] = self.factors.map(|factor| bounds.candidate(factor));
        let is_violated = a.checked_mul(b) != Some(bounds.candidate(self.result));
        is_violated.then(|| vec![self.factors[0], self.factors[1], self.result])
    }
}
