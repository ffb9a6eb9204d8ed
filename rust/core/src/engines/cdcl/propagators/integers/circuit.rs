//! At most one cycle: a path must not close while a node outside it cannot take its loop.
//!
//! Clauses give each node one link out and one in.

use super::bounds::{Bounds, Crossed, NEVER, Side};

#[derive(Clone)]
pub struct Circuit {
    guard: Side,
    /// From, to and the condition, in order. None is a loop.
    links: Vec<(u32, u32, Side)>,
    /// By node.
    loops: Vec<Vec<Side>>,
    /// By node: its links out and in that were last seen true.
    taken: Vec<[usize; 2]>,
    /// The links that have become true since the last call.
    news: Vec<usize>,
    is_on_path: Vec<bool>,
}

impl Circuit {
    pub fn new(guard: Side, nodes: usize, mut links: Vec<(u32, u32, Side)>) -> Self {
        let mut loops = vec![Vec::new(); nodes];
        links
            .extract_if(.., |link| link.0 == link.1)
            .for_each(|link| loops[link.0 as usize].push(link.2));
        links.sort_unstable();
        let (taken, is_on_path) = (vec![[usize::MAX; 2]; nodes], vec![false; nodes]);
        Self { guard, links, loops, taken, news: Vec::new(), is_on_path }
    }

    /// The links come first.
    pub fn watched(&self) -> Vec<Side> {
        let visits = self.loops.iter().flatten().map(|condition| condition ^ 1);
        self.links.iter().map(|link| link.2).chain(visits).chain([self.guard]).collect()
    }

    /// The watched side at `place` has changed.
    pub fn notice(&mut self, place: usize) {
        if let Some(&(from, to, _)) = self.links.get(place) {
            (self.taken[from as usize][0], self.taken[to as usize][1]) = (place, place);
            self.news.push(place);
        } else if place == self.links.len() + self.loops.iter().map(Vec::len).sum::<usize>() {
            self.news.extend(0..self.links.len());
        }
    }

    pub fn propagate(&mut self, bounds: &mut Bounds) -> Result<(), Crossed> {
        while let Some(place) = self.news.pop() {
            if bounds.holds(self.guard) && bounds.holds(self.links[place].2) {
                self.follow(place, bounds)?;
            }
        }
        Ok(())
    }

    /// The true links of the path or the cycle that has the link at `place`, with its two ends.
    fn path(&mut self, place: usize, bounds: &Bounds) -> (Vec<usize>, u32, u32) {
        let (mut path, mut ends) = (vec![place], [self.links[place].1, self.links[place].0]);
        self.is_on_path.fill(false);
        ends.iter().for_each(|&node| self.is_on_path[node as usize] = true);
        for way in [0, 1] {
            while ends[0] != ends[1]
                && let next = self.taken[ends[way] as usize][way]
                && let Some(&(from, to, condition)) = self.links.get(next)
                && let node = if way == 0 { to } else { from }
                && bounds.holds(condition)
                && (!std::mem::replace(&mut self.is_on_path[node as usize], true)
                    || node == ends[1 - way])
            {
                path.push(next);
                ends[way] = node;
            }
        }
        (path, ends[1], ends[0])
    }

    fn follow(&mut self, place: usize, bounds: &mut Bounds) -> Result<(), Crossed> {
        let (path, first, last) = self.path(place, bounds);
        bounds.ticks += path.len() + self.loops.len() / 16;
        let explain = |bounds: &mut Bounds| {
            bounds.because((self.guard, 1));
            path.iter().for_each(|&link| bounds.because((self.links[link].2, 1)));
        };
        let outside =
            self.loops.iter().zip(&self.is_on_path).filter(|node| !node.1).map(|node| node.0);
        let is_visited =
            |loops: &&Vec<Side>| loops.iter().all(|condition| bounds.holds(condition ^ 1));
        if let Some(loops) = outside.clone().find(is_visited) {
            let start = self.links.partition_point(|link| (link.0, link.1) < (last, first));
            let closing =
                self.links[start..].iter().take_while(|link| (link.0, link.1) == (last, first));
            for refused in closing.map(|link| link.2 ^ 1).chain((first == last).then_some(NEVER)) {
                if !bounds.holds(refused) {
                    explain(bounds);
                    loops.iter().for_each(|condition| bounds.because((condition ^ 1, 1)));
                    bounds.conclude((refused, 1))?;
                }
            }
        } else if first == last {
            let others = self.links.iter().filter(|link| !self.is_on_path[link.0 as usize]);
            for link in others {
                if !bounds.holds(link.2 ^ 1) {
                    explain(bounds);
                    bounds.conclude((link.2 ^ 1, 1))?;
                }
            }
        }
        Ok(())
    }
}
