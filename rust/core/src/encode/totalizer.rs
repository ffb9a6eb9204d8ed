//! Counting true literals in unary, on a tree (Bailleux and Boufkhad).
//!
//! Invariant: an output is true if that many inputs below its node are. Nothing makes it false, so
//! only its negation says anything. Outputs are made on demand, with just the ones that they need.

use super::Sink;

/// The count of some inputs. Several larger counts may share one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Count(u32);

#[derive(Clone)]
enum Node {
    Input(i32),
    /// The output for `k` is at `k - 1`, and 0 until it is made.
    Sum {
        parts: [Count; 2],
        size: usize,
        outputs: Vec<i32>,
    },
}

/// Any number of counts.
#[derive(Clone, Default)]
pub struct Totalizer {
    nodes: Vec<Node>,
}

impl Totalizer {
    /// Adds no clause yet. There must be an input.
    pub fn count(&mut self, inputs: &[i32]) -> Count {
        if let [input] = *inputs {
            return self.push(Node::Input(input));
        }
        let (left, right) = inputs.split_at(inputs.len() / 2);
        let (left, right) = (self.count(left), self.count(right));
        self.join(left, right)
    }

    /// Copies all counts of `other`, with their outputs. Returns what `count` has become.
    pub fn adopt(&mut self, other: &Self, count: Count) -> Count {
        let shift = self.nodes.len() as u32;
        self.nodes.extend_from_slice(&other.nodes);
        for node in &mut self.nodes[shift as usize..] {
            if let Node::Sum { parts, .. } = node {
                parts.iter_mut().for_each(|part| part.0 += shift);
            }
        }
        Count(count.0 + shift)
    }

    /// The count of the inputs of both.
    pub fn join(&mut self, left: Count, right: Count) -> Count {
        let size = self.size(left) + self.size(right);
        self.push(Node::Sum { parts: [left, right], size, outputs: Vec::new() })
    }

    /// The number of inputs.
    pub fn size(&self, count: Count) -> usize {
        match self.nodes[count.0 as usize] {
            Node::Input(_) => 1,
            Node::Sum { size, .. } => size,
        }
    }

    /// A literal that is true if at least `k` inputs are; `k` is from 1 to their number.
    pub fn at_least(&mut self, count: Count, k: usize, sink: &mut dyn Sink) -> i32 {
        debug_assert!((1..=self.size(count)).contains(&k));
        let (output, [left, right]) = match &mut self.nodes[count.0 as usize] {
            Node::Input(input) => return *input,
            Node::Sum { parts, outputs, .. } => {
                outputs.resize(outputs.len().max(k), 0);
                if outputs[k - 1] != 0 {
                    return outputs[k - 1];
                }
                outputs[k - 1] = sink.fresh();
                (outputs[k - 1], *parts)
            }
        };
        for on_left in k.saturating_sub(self.size(right))..=k.min(self.size(left)) {
            let (mut clause, mut size) = ([output; 3], 1);
            for (part, share) in [(left, on_left), (right, k - on_left)] {
                if share > 0 {
                    clause[size] = -self.at_least(part, share, sink);
                    size += 1;
                }
            }
            sink.add(&clause[..size]);
        }
        output
    }

    fn push(&mut self, node: Node) -> Count {
        self.nodes.push(node);
        Count(self.nodes.len() as u32 - 1)
    }
}
