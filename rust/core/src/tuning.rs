//! Temporary.
use std::sync::Mutex;
#[macro_export]
macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| {
            std::env::var(concat!("T_", $name)).map_or($default, |v| v.parse().unwrap())
        });
        *V
    }};
}
#[macro_export]
macro_rules! note {
    ($($t:tt)*) => { if $crate::tune!("v", 0.0) > 0.0 { eprintln!($($t)*) } };
}
#[macro_export]
macro_rules! prof {
    ($name:literal, $e:expr) => {
        $crate::tuning::Prof::new($name, $e as *const _)
    };
}
pub static TOTALS: Mutex<Vec<(&'static str, f64, u64)>> = Mutex::new(Vec::new());
pub struct Prof(&'static str, std::time::Instant, *const crate::cdcl::engine::Engine, u64, usize);
impl Prof {
    pub(crate) fn new(n: &'static str, e: *const crate::cdcl::engine::Engine) -> Self {
        let r = unsafe { &*e };
        Self(n, std::time::Instant::now(), e, r.stats.ticks, r.num_vars() - r.trail.len())
    }
}
impl Drop for Prof {
    fn drop(&mut self) {
        if tune!("v", 0.0) == 0.0 && tune!("p", 0.0) == 0.0 {
            return;
        }
        let e = unsafe { &*std::hint::black_box(self.2) };
        let (t, k) = (self.1.elapsed().as_secs_f64(), e.stats.ticks - self.3);
        note!(
            "{:>10} {:.3}s {:>9} ticks  conf {:>7} vars {} -> {} irr {} bin {}",
            self.0,
            t,
            k,
            e.stats.conflicts,
            self.4,
            e.num_vars() - e.trail.len(),
            e.arena.irredundant().count(),
            e.watches.num_binaries()
        );
        let mut all = TOTALS.lock().unwrap();
        match all.iter_mut().find(|x| x.0 == self.0) {
            Some(x) => {
                x.1 += t;
                x.2 += k
            }
            None => all.push((self.0, t, k)),
        }
    }
}
