//! Reading from the graph of a count how often each variable is true.
//!
//! The *flow* of a node is the weight of the models that pass through it. That is its total times
//! the derivative of the root by it, which is kept instead where the total is zero. Each part of
//! the root is a root of its own, so that its numbers are only as long as that part's count.

use rustc_hash::FxHashMap;

use super::amount::Amount;
use super::graph::{Factor, Graph, Part};
use crate::base::{Meter, Stopped};

/// Numbers of this many bytes are worth remembering.
const LONG: usize = if cfg!(test) { 1 } else { 1024 };
const REMEMBERED: usize = 64;

/// The weight of the models in which a variable is true, and that of all, up to a common factor.
pub(super) type Share = [Amount; 2];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// Parts that are alike repeat the same sums on long numbers, and so share one result.
#[derive(Default)]
pub(super) struct Calculator(FxHashMap<(Operation, Amount, Amount), Amount>);

impl Calculator {
    #[inline]
    pub fn apply(&mut self, left: &mut Amount, operation: Operation, right: &Amount) {
        let calculate = |left: &mut Amount| match operation {
            Operation::Add => left.add(right),
            Operation::Subtract => *left = Amount::of(left.to_big() - right.to_big()),
            Operation::Multiply => left.multiply(right),
            Operation::Divide => left.divide(right),
        };
        if left.heap_bytes().max(right.heap_bytes()) < LONG {
            return calculate(left);
        }
        if self.0.len() == REMEMBERED {
            self.0.clear();
        }
        let result = self.0.entry((operation, left.clone(), right.clone())).or_insert_with(|| {
            calculate(left);
            left.clone()
        });
        *left = result.clone();
    }
}

/// The share of each variable. The total weight must not be zero.
pub(super) fn shares(
    graph: &Graph,
    weights: &[Amount],
    meter: &mut Meter,
) -> Result<Vec<Share>, Stopped> {
    let is_cancelled: Vec<bool> = match weights.iter().any(Amount::is_negative) {
        true => (0..graph.len()).map(|node| graph.total(node).is_zero()).collect(),
        false => vec![false; graph.len()],
    };
    let root = graph.len() - 1;
    let mut shares = vec![[Amount::NOTHING, Amount::ONE]; weights.len() / 2];
    let (mut flows, mut parts) = (vec![Amount::NOTHING; root], vec![0u32; root]);
    let mut totals = Vec::new();
    for factor in &graph.branches[2 * root] {
        match factor.part() {
            Part::Literal(literal) if literal.is_negative() => {}
            Part::Literal(literal) => shares[literal.var().index()][0] = Amount::ONE,
            Part::Node(node) => {
                let total = graph.total(node.index());
                (flows[node.index()], parts[node.index()]) = (total.clone(), totals.len() as u32);
                totals.push(total);
            }
        }
    }
    let mut calculator = Calculator::default();
    while let Some(mut slope) = flows.pop() {
        let node = flows.len();
        if slope.is_zero() {
            continue;
        }
        if !is_cancelled[node] {
            calculator.apply(&mut slope, Operation::Divide, &graph.total(node));
        }
        for branch in [2 * node, 2 * node + 1] {
            let (factors, mut flow) = (&graph.branches[branch], slope.clone());
            calculator.apply(&mut flow, Operation::Multiply, &graph.amounts[branch]);
            for (position, factor) in factors.iter().enumerate() {
                meter.spend(2 + flow.heap_bytes() / 64)?;
                match factor.part() {
                    Part::Literal(literal) if literal.is_negative() => {}
                    Part::Literal(literal) => {
                        let [if_true, total] = &mut shares[literal.var().index()];
                        calculator.apply(if_true, Operation::Add, &flow);
                        *total = totals[parts[node] as usize].clone();
                    }
                    Part::Node(child) => {
                        let child = child.index();
                        parts[child] = parts[node];
                        if is_cancelled[child] {
                            let others = factors[..position].iter().chain(&factors[position + 1..]);
                            flows[child].add(&derivative(&slope, others, graph, weights));
                        } else {
                            calculator.apply(&mut flows[child], Operation::Add, &flow);
                        }
                    }
                }
            }
        }
    }
    Ok(shares)
}

fn derivative<'a>(
    slope: &Amount,
    others: impl Iterator<Item = &'a Factor>,
    graph: &Graph,
    weights: &[Amount],
) -> Amount {
    let mut product = slope.clone();
    for other in others {
        if product.is_zero() {
            break;
        }
        product.multiply(&match other.part() {
            Part::Literal(literal) => weights[literal.index()].clone(),
            Part::Node(node) => graph.total(node.index()),
        });
    }
    product
}
