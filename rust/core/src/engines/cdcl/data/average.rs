//! An exponential moving average without start-up bias.

/// An average over roughly the last `WINDOW` samples.
#[derive(Clone, Copy)]
pub struct Average<const WINDOW: u32> {
    biased: f64,
    /// The weight that the initial zero still has in `biased`.
    bias: f64,
}

impl<const WINDOW: u32> Default for Average<WINDOW> {
    fn default() -> Self {
        Self { biased: 0.0, bias: 1.0 }
    }
}

impl<const WINDOW: u32> Average<WINDOW> {
    pub fn update(&mut self, sample: f64) {
        let smoothing = 1.0 / f64::from(WINDOW);
        self.biased += smoothing * (sample - self.biased);
        // Cut off before the product turns subnormal, which is slow.
        self.bias = if self.bias < 1e-20 { 0.0 } else { self.bias * (1.0 - smoothing) };
    }

    pub fn get(&self) -> f64 {
        if self.bias == 1.0 { 0.0 } else { self.biased / (1.0 - self.bias) }
    }
}
