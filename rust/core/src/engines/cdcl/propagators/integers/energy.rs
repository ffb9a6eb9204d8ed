//! A cumulative resource, by the work that must be done between two times (Vilím's check of the
//! timetable and the tasks together).

use super::bounds::{Bounds, Crossed, Operand, Side};
use super::timetable::{Task, Window};

#[derive(Clone)]
pub struct Energy {
    tasks: Vec<Task>,
    capacity: Operand,
    /// The latest start first, each with the work of all certain parts from its start on.
    windows: Vec<(Window, i128)>,
}

impl Window {
    /// The least time that the task runs between `start` and `end`.
    fn overlap(&self, start: i64, end: i64) -> i64 {
        self.length.min(end - start).min(self.earliest_end() - start).min(end - self.latest).max(0)
    }

    fn certain_from(&self, time: i64) -> i64 {
        (self.earliest_end() - self.latest.max(time)).max(0)
    }
}

impl Energy {
    pub fn new(tasks: Vec<Task>, capacity: Operand) -> Self {
        Self { tasks, capacity, windows: Vec::new() }
    }

    pub fn watched(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::watched).chain([self.capacity.side ^ 1]).collect()
    }

    fn certain_work_from(&self, time: i64) -> i128 {
        self.windows
            .iter()
            .map(|(x, _)| i128::from(x.certain_from(time)) * i128::from(x.height))
            .sum()
    }

    pub fn propagate(&mut self, bounds: &mut Bounds) -> Result<(), Crossed> {
        let present = self.tasks.iter().enumerate().filter(|task| bounds.holds(task.1.present));
        let windows = present.map(|(index, task)| task.window(index, bounds));
        self.windows.clear();
        self.windows.extend(windows.filter(|x| x.length > 0 && x.height > 0).map(|x| (x, 0)));
        self.windows.sort_unstable_by_key(|window| -window.0.earliest);
        for index in 0..self.windows.len() {
            self.windows[index].1 = self.certain_work_from(self.windows[index].0.earliest);
        }
        let capacity = i128::from(bounds.high(self.capacity).max(0));
        bounds.ticks += self.windows.len().pow(2) / 3;
        for (last, _) in self.windows.iter().filter(|(x, _)| x.earliest < x.latest) {
            let end = last.latest_end();
            let mut work = -self.certain_work_from(end);
            for (window, certain) in self.windows.iter().filter(|(x, _)| x.earliest < end) {
                // What is sure to come before the end, beside its certain part.
                let before_end = window.length.min(end - window.latest.min(end));
                let counted = window.certain_from(window.latest) - window.certain_from(end);
                work += i128::from(before_end - counted) * i128::from(window.height);
                if work + certain > capacity * i128::from(end - window.earliest) {
                    return self.explain(window.earliest, end, capacity, bounds);
                }
            }
        }
        Ok(())
    }

    fn explain(
        &self,
        start: i64,
        end: i64,
        capacity: i128,
        bounds: &mut Bounds,
    ) -> Result<(), Crossed> {
        let work = |x: &Window| i128::from(x.overlap(start, end)) * i128::from(x.height);
        let total: i128 = self.windows.iter().map(|(window, _)| work(window)).sum();
        let mut surplus = total - capacity * i128::from(end - start) - 1;
        debug_assert!(surplus >= 0);
        bounds.because(self.capacity.up_to(capacity as i64));
        for (window, _) in &self.windows {
            let (task, overlap) = (&self.tasks[window.task], window.overlap(start, end));
            let spared = (surplus / i128::from(window.height)).min(overlap.into());
            surplus -= spared * i128::from(window.height);
            if let needed @ 1.. = overlap - spared as i64 {
                task.explain_size(window, bounds);
                bounds.because(task.start.from(start + needed - window.length));
                bounds.because(task.start.up_to(end - needed));
            }
        }
        bounds.fail()
    }
}
