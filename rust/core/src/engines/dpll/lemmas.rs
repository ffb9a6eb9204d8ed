//! The DRAT proof of a search tree.
//!
//! Each lemma says that the core and the open decisions imply a literal. Pure literals need no
//! lemma: they shorten no unsatisfied clause, so no conflict depends on them.

use crate::proof::{Rule, Tracer};

#[derive(Default)]
pub(super) struct Lemmas {
    /// The negated core, then the negation of each open decision.
    path: Vec<i32>,
    /// The live lemmas, each as the length of its path and its last literal.
    live: Vec<(usize, i32)>,
}

impl Lemmas {
    /// Makes the lemmas that follow depend on `literal`.
    pub fn suppose(&mut self, literal: i32) {
        self.path.push(-literal);
    }

    /// Logs that `literal` follows on this branch.
    pub fn derive(&mut self, literal: i32, proof: Option<&mut Tracer>) {
        if let Some(proof) = proof {
            proof.log(Rule::Implied, self.path.iter().copied().chain([literal]));
            self.live.push((self.path.len(), literal));
        }
    }

    /// Logs that the latest supposition is false, which subsumes the lemmas that rest on it.
    pub fn refute(&mut self, proof: Option<&mut Tracer>) {
        let length = self.path.len();
        if let Some(proof) = proof {
            self.conclude(proof);
            while let Some((_, literal)) = self.live.pop_if(|lemma| lemma.0 == length) {
                proof.log(Rule::Deletion, self.path.iter().copied().chain([literal]));
            }
            self.live.push((length - 1, self.path[length - 1]));
        }
        self.path.pop();
    }

    /// Logs that the suppositions cannot all hold.
    pub fn conclude(&self, proof: &mut Tracer) {
        proof.log(Rule::Implied, self.path.iter().copied());
    }
}
