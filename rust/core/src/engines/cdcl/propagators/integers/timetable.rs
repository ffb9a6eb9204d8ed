//! A cumulative resource, by the parts of tasks that are certain (Schutt and others).
//!
//! A task surely runs from its latest start to its earliest end. Those parts add up to a profile,
//! and other tasks are pushed past the segments of it on which they do not fit.

use super::bounds::{Bounds, Crossed, Operand, Side};

/// A push of up to this many durations is explained one moment at a time, which is more general.
const MAX_STEPS: i64 = 4;

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: Operand,
    pub duration: Operand,
    pub demand: Operand,
    pub present: Side,
}

impl Task {
    pub fn watched(&self) -> [Side; 5] {
        [self.start.side, self.start.side ^ 1, self.duration.side, self.demand.side, self.present]
    }

    /// Its bounds as they are.
    #[inline]
    pub fn window(&self, task: usize, bounds: &Bounds) -> Window {
        let (earliest, latest) = (bounds.low(self.start), bounds.high(self.start));
        Window {
            task,
            earliest,
            latest,
            length: bounds.low(self.duration),
            height: bounds.low(self.demand),
        }
    }

    /// Its size and its presence, as causes.
    #[inline]
    pub fn explain_size(&self, window: &Window, bounds: &mut Bounds) {
        bounds.because(self.duration.from(window.length));
        bounds.because(self.demand.from(window.height));
        if bounds.holds(self.present) {
            bounds.because((self.present, 1));
        }
    }
}

/// When a task can start, and its least size.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    pub task: usize,
    pub earliest: i64,
    pub latest: i64,
    pub length: i64,
    pub height: i64,
}

impl Window {
    #[inline]
    pub fn earliest_end(&self) -> i64 {
        self.earliest + self.length
    }

    #[inline]
    pub fn latest_end(&self) -> i64 {
        self.latest + self.length
    }

    #[inline]
    fn covers(&self, time: i64) -> bool {
        self.latest <= time && time < self.earliest_end()
    }
}

#[derive(Clone, Copy)]
struct Segment {
    start: i64,
    end: i64,
    height: i64,
}

#[derive(Clone)]
pub struct Timetable {
    pub tasks: Vec<Task>,
    pub capacity: Operand,
    /// Those of the tasks that have a certain part.
    certain: Vec<Window>,
    /// Those of the tasks that can still move, or may be absent.
    movable: Vec<Window>,
    steps: Vec<(i64, i64)>,
    profile: Vec<Segment>,
}

impl Timetable {
    pub fn new(tasks: Vec<Task>, capacity: Operand) -> Self {
        Self { tasks, capacity, certain: vec![], movable: vec![], steps: vec![], profile: vec![] }
    }

    pub fn watched(&self) -> Vec<Side> {
        self.tasks.iter().flat_map(Task::watched).chain([self.capacity.side ^ 1]).collect()
    }

    pub fn propagate(&mut self, bounds: &mut Bounds) -> Result<(), Crossed> {
        let Some(peak) = self.build_profile(bounds) else { return Ok(()) };
        if peak.height > bounds.low(self.capacity) {
            let (needed, time) = (
                peak.height.min(bounds.high(self.capacity) + 1),
                peak.start.midpoint(peak.end - 1),
            );
            self.explain_load(time, time, peak.height - needed, bounds);
            bounds.conclude(self.capacity.from(needed))?;
        }
        let capacity = bounds.high(self.capacity);
        // Segments on which even the highest task fits are of no interest.
        let highest = self.movable.iter().map(|window| window.height).max().unwrap_or(0);
        self.profile.retain(|segment| segment.height + highest > capacity);
        bounds.ticks += self.movable.len() * (2 + self.profile.len()) / 8;
        for window in self.movable.iter().filter(|window| window.height + peak.height > capacity) {
            let is_full = |segment: &&Segment| segment.height + window.height > capacity;
            if bounds.holds(self.tasks[window.task].present) {
                let first = self.profile.partition_point(|x| x.end <= window.earliest);
                let last = first
                    + self.profile[first..].partition_point(|x| x.start < window.latest_end());
                let blocking = self.profile[first..last]
                    .iter()
                    .filter(|x| is_full(x) && !window.covers(x.start));
                self.push_later(window, blocking.clone(), capacity, bounds)?;
                self.push_earlier(window, blocking.rev(), capacity, bounds)?;
            } else if let Some(segment) = self
                .profile
                .iter()
                .filter(is_full)
                .find(|x| window.covers(x.start.max(window.latest)) && window.latest < x.end)
            {
                let (task, time) = (&self.tasks[window.task], segment.start.max(window.latest));
                self.explain_block(window, segment, [time; 2], capacity, bounds);
                bounds.because(task.start.from(time + 1 - window.length));
                bounds.because(task.start.up_to(time));
                bounds.conclude((task.present ^ 1, 1))?;
            }
        }
        Ok(())
    }

    /// Returns its highest segment.
    fn build_profile(&mut self, bounds: &mut Bounds) -> Option<Segment> {
        let Self { certain, movable, steps, profile, .. } = self;
        certain.clear();
        movable.clear();
        steps.clear();
        profile.clear();
        for (index, task) in self.tasks.iter().enumerate() {
            let (window, is_present) = (task.window(index, bounds), bounds.holds(task.present));
            if window.length <= 0 || window.height <= 0 {
                continue;
            }
            if is_present && window.covers(window.latest) {
                steps.extend([
                    (window.latest, window.height),
                    (window.earliest_end(), -window.height),
                ]);
                certain.push(window);
            }
            if if is_present {
                window.earliest < window.latest
            } else {
                !bounds.holds(task.present ^ 1)
            } {
                movable.push(window);
            }
        }
        bounds.ticks += 2 + self.tasks.len() / 2 + steps.len() / 2;
        steps.sort_unstable_by_key(|step| step.0);
        let mut height = 0;
        for pair in steps.windows(2) {
            height += pair[0].1;
            if pair[0].0 < pair[1].0 && height > 0 {
                profile.push(Segment { start: pair[0].0, end: pair[1].0, height });
            }
        }
        profile.iter().rev().copied().max_by_key(|segment| segment.height)
    }

    fn push_later<'a>(
        &self,
        window: &Window,
        blocking: impl Iterator<Item = &'a Segment>,
        capacity: i64,
        bounds: &mut Bounds,
    ) -> Result<(), Crossed> {
        let (start, mut earliest) = (self.tasks[window.task].start, window.earliest);
        for segment in blocking {
            if segment.start >= earliest + window.length {
                break;
            }
            while earliest < segment.end && bounds.low(start) >= earliest {
                let first = segment.end.min(earliest + window.length) - 1;
                let last = if (segment.end - first) / MAX_STEPS > window.length {
                    segment.end - 1
                } else {
                    first
                };
                self.explain_block(window, segment, [first, last], capacity, bounds);
                bounds.because(start.from(first + 1 - window.length));
                earliest = last + 1;
                bounds.conclude(start.from(earliest))?;
            }
        }
        Ok(())
    }

    fn push_earlier<'a>(
        &self,
        window: &Window,
        blocking: impl Iterator<Item = &'a Segment>,
        capacity: i64,
        bounds: &mut Bounds,
    ) -> Result<(), Crossed> {
        let (start, mut latest) = (self.tasks[window.task].start, window.latest);
        for segment in blocking {
            if segment.end <= latest {
                break;
            }
            while latest + window.length > segment.start && bounds.high(start) <= latest {
                let last = segment.start.max(latest);
                let first = if (last - segment.start) / MAX_STEPS > window.length {
                    segment.start
                } else {
                    last
                };
                self.explain_block(window, segment, [first, last], capacity, bounds);
                bounds.because(start.up_to(last));
                latest = first - window.length;
                bounds.conclude(start.up_to(latest))?;
            }
        }
        Ok(())
    }

    /// Why a task cannot run at any time from `first` to `last`, in a segment that lacks it.
    fn explain_block(
        &self,
        window: &Window,
        segment: &Segment,
        [first, last]: [i64; 2],
        capacity: i64,
        bounds: &mut Bounds,
    ) {
        self.tasks[window.task].explain_size(window, bounds);
        bounds.because(self.capacity.up_to(capacity));
        self.explain_load(first, last, segment.height + window.height - capacity - 1, bounds);
    }

    /// Why the profile is so high from `first` to `last`, but for `surplus`.
    fn explain_load(&self, first: i64, last: i64, mut surplus: i64, bounds: &mut Bounds) {
        bounds.ticks += self.certain.len() / 4;
        for window in self.certain.iter().filter(|window| window.covers(first)) {
            if window.height <= surplus {
                surplus -= window.height;
                continue;
            }
            let task = &self.tasks[window.task];
            task.explain_size(window, bounds);
            bounds.because(task.start.up_to(first));
            bounds.because(task.start.from(last + 1 - window.length));
        }
    }

    /// The fewest tasks that the candidate runs together, first, although they do not fit.
    pub fn overload(&self, bounds: &Bounds) -> Option<Vec<Task>> {
        let (value, capacity) =
            (|operand| bounds.candidate(operand), bounds.candidate(self.capacity));
        let present = self.tasks.iter().filter(|task| bounds.holds(task.present));
        let changes = |t: &Task| {
            [
                (value(t.start), value(t.demand)),
                (value(t.start) + value(t.duration), -value(t.demand)),
            ]
        };
        let (mut steps, mut load) = (Vec::from_iter(present.clone().flat_map(changes)), 0);
        steps.sort_unstable();
        let is_too_much = |step: &(i64, i64)| {
            load += step.1;
            step.1 > 0 && load > capacity.max(0)
        };
        let time = steps.into_iter().find(is_too_much)?.0;
        let runs = |task: &Task| (0..value(task.duration)).contains(&(time - value(task.start)));
        let (mut running, mut load) = (Vec::from_iter(present.copied().filter(runs)), 0);
        running.sort_by_key(|task| -value(task.demand));
        running.retain(|task| {
            load += value(task.demand);
            load - value(task.demand) <= capacity.max(0)
        });
        Some(running)
    }
}
