//! Tasks that run one at a time: overloads, and tasks that must come after a whole set (edge finding;
//! Carlier and Pinson). With time reversed, the same finds those that must come before one.

use super::bounds::{Bounds, Crossed, Fact, Side};
use super::timetable::{Task, Window};

#[derive(Clone)]
pub struct EdgeFinder {
    tasks: Vec<Task>,
    is_reversed: bool,
    /// By earliest start.
    windows: Vec<Window>,
    /// By window: the earliest end of the set's tasks from there on, and where the block starts that takes so long.
    ends: Vec<(i64, usize)>,
}

impl EdgeFinder {
    pub fn new(tasks: Vec<Task>) -> Self {
        Self { tasks, is_reversed: false, windows: Vec::new(), ends: Vec::new() }
    }

    pub fn watched(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::watched).collect()
    }

    fn starts_from(&self, window: &Window, time: i64) -> Fact {
        let start = self.tasks[window.task].start;
        if self.is_reversed { start.up_to(-time - window.length) } else { start.from(time) }
    }

    fn ends_by(&self, window: &Window, time: i64) -> Fact {
        let start = self.tasks[window.task].start;
        if self.is_reversed { start.from(-time) } else { start.up_to(time - window.length) }
    }

    pub fn propagate(&mut self, bounds: &mut Bounds) -> Result<(), Crossed> {
        for is_reversed in [false, true] {
            self.is_reversed = is_reversed;
            let present = self.tasks.iter().enumerate().filter(|task| bounds.holds(task.1.present));
            let windows =
                present.map(|(index, task)| task.window(index, bounds)).filter(|x| x.length > 0);
            let reversed =
                |x: Window| Window { earliest: -x.latest_end(), latest: -x.earliest_end(), ..x };
            self.windows.clear();
            self.windows.extend(windows.map(|x| if is_reversed { reversed(x) } else { x }));
            self.windows.sort_unstable_by_key(|window| window.earliest);
            self.ends.resize(self.windows.len(), (0, 0));
            bounds.ticks += 2 + self.windows.len().pow(2) / 4;
            for index in 0..self.windows.len() {
                self.examine(self.windows[index].latest_end(), bounds)?;
            }
        }
        Ok(())
    }

    /// The *set* has the tasks that end by `deadline`.
    fn examine(&mut self, deadline: i64, bounds: &mut Bounds) -> Result<(), Crossed> {
        let (mut work, mut end, mut longest_other) = (0, (i64::MIN, 0), 0);
        for (index, window) in self.windows.iter().enumerate().rev() {
            if window.latest_end() <= deadline {
                work += window.length;
                end = end.max((window.earliest + work, index));
                if end.0 > deadline {
                    self.explain_set(index, deadline, end.0 - 1, |_| window.earliest, bounds);
                    return bounds.fail();
                }
            } else if window.earliest < deadline {
                longest_other = longest_other.max(window.length);
            }
            self.ends[index] = end;
        }
        if end.0 + longest_other <= deadline
            && self.windows.iter().all(|x| x.latest_end() <= deadline || x.earliest >= end.0)
        {
            return Ok(());
        }
        // The latest of the earliest ends of the set's blocks that start before the task at hand.
        let mut earlier = (i64::MIN, 0);
        for (index, window) in self.windows.iter().enumerate() {
            if window.latest_end() <= deadline {
                earlier = earlier.max((window.earliest + work, index));
                work -= window.length;
                continue;
            }
            let ((overrun, first), (after, block)) = match window.earliest + work + window.length {
                _ if earlier.0 + window.length > deadline => {
                    ((earlier.0 + window.length, earlier.1), self.ends[earlier.1])
                }
                overrun if overrun > deadline && work > 0 => ((overrun, index), self.ends[index]),
                _ => continue,
            };
            let fact = self.starts_from(window, after);
            if bounds.lower(fact.0) < fact.1 {
                let from = |place: usize| {
                    self.windows[if place >= block { block } else { first }].earliest
                };
                self.explain_set(first, deadline, overrun - 1, from, bounds);
                self.tasks[window.task].explain_size(window, bounds);
                bounds.because(self.starts_from(window, self.windows[first].earliest));
                bounds.conclude(fact)?;
            }
        }
        Ok(())
    }

    /// The set's tasks from window `first` on start no earlier than `from` says, and end by `until`.
    fn explain_set(
        &self,
        first: usize,
        deadline: i64,
        until: i64,
        from: impl Fn(usize) -> i64,
        bounds: &mut Bounds,
    ) {
        for (place, window) in self.windows.iter().enumerate().skip(first) {
            if window.latest_end() <= deadline {
                self.tasks[window.task].explain_size(window, bounds);
                bounds.because(self.starts_from(window, from(place)));
                bounds.because(self.ends_by(window, until));
            }
        }
    }
}
