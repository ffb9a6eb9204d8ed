//! An exponential moving average without start-up bias.

#[derive(Clone, Copy)]
pub struct Average {
    biased: f64,
    smoothing: f64,
    /// The weight that the initial zero still has in `biased`.
    bias: f64,
}

impl Average {
    /// An average over roughly the last `window` samples.
    pub const fn over(window: f64) -> Self {
        Self { biased: 0.0, smoothing: 1.0 / window, bias: 1.0 }
    }

    pub fn update(&mut self, sample: f64) {
        self.biased += self.smoothing * (sample - self.biased);
        // Cut off before the product turns subnormal, which is slow.
        self.bias = if self.bias < 1e-20 { 0.0 } else { self.bias * (1.0 - self.smoothing) };
    }

    pub fn get(&self) -> f64 {
        if self.bias == 1.0 { 0.0 } else { self.biased / (1.0 - self.bias) }
    }
}
