//! What a [comb](super::comb) sums.

/// Real samples that lie `stride` apart.
#[derive(Clone, Copy)]
pub(super) struct Signal<'a> {
    pub values: &'a [f64],
    pub stride: usize,
    pub len: usize,
    /// Of the first, in half samples.
    pub time: i128,
    /// Whether each is first multiplied by its time, in samples.
    pub ramp: bool,
}

impl Signal<'_> {
    /// Fills `to` with the samples from `start`, each times its time if there is a ramp.
    #[inline(never)]
    pub fn copy_to(&self, start: usize, to: &mut [f64]) {
        let samples = &self.values[start * self.stride..];
        if self.stride == 1 {
            to.copy_from_slice(&samples[..to.len()]);
        } else {
            for index in 0..to.len() {
                to[index] = samples[index * self.stride];
            }
        }
        if self.ramp {
            let time = self.time as f64 / 2.0 + start as f64;
            for (index, to) in to.iter_mut().enumerate() {
                // Every instruction set can convert a vector of i32, and few one of usize.
                *to *= time + f64::from(index as i32);
            }
        }
    }
}
