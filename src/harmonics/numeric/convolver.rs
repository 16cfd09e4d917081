//! Cyclic convolution with one kernel, by FFT. It stands in for a matrix product that would be too large.

use num_complex::Complex;

use crate::backend::{Backend, Footprint, Standard, Transform};
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory;
use crate::base::options::Direction;

/// More bytes than the small allocations of an FFT and its planner, which its footprint leaves out.
const PLANNER_BYTES: Estimate = 8 << 10;

/// An upper bound on the memory of an FFT of the default backend, with its scratch.
pub(crate) fn fft_bytes<T>(Footprint { tables, planning, scratch }: Footprint) -> Estimate {
    Estimate::from(tables + planning + scratch) * estimate::vector::<Complex<T>>(1) + PLANNER_BYTES
}

pub(crate) struct Convolver {
    fft: Box<dyn Transform<f64>>,
    /// The kernel's spectrum, over the length.
    kernel: Vec<Complex<f64>>,
    values: Vec<Complex<f64>>,
    spectrum: Vec<Complex<f64>>,
    scratch: Vec<Complex<f64>>,
}

/// A power of two, or three quarters of one. Those are the fastest lengths.
fn length_for(least: usize) -> usize {
    let power = least.next_power_of_two();
    if power / 4 * 3 >= least { power / 4 * 3 } else { power }
}

impl Convolver {
    pub fn bytes(least_len: usize) -> Estimate {
        let len = length_for(least_len);
        fft_bytes::<f64>(Standard::f64().footprint(len, 1)) + 3 * estimate::vector::<Complex<f64>>(len)
    }

    /// Its cycle has `least_len` values or more. It must be given a kernel before use.
    pub fn new(least_len: usize) -> Result<Self, Error> {
        let len = length_for(least_len);
        let fft = Standard::f64().plan(len, Direction::Forward)?;
        let zeros = |len: usize| memory::filled(Complex::ZERO, len);
        Ok(Self {
            kernel: zeros(len)?,
            values: zeros(len)?,
            spectrum: zeros(len)?,
            scratch: zeros(fft.scratch_len())?,
            fft,
        })
    }

    /// `at_lag` gives the kernel from `-before` to `after`. Those lags must fit in the cycle, and the others are 0.
    pub fn set_kernel(&mut self, before: usize, after: usize, at_lag: impl Fn(isize) -> Complex<f64>) {
        let len = self.values.len();
        self.values.fill(Complex::ZERO);
        for lag in -(before as isize)..=after as isize {
            let index = if lag < 0 { len - lag.unsigned_abs() } else { lag as usize };
            self.values[index] = at_lag(lag) / len as f64;
        }
        transform(&*self.fft, &mut self.values, &mut self.kernel, &mut self.scratch);
    }

    /// Convolves `count` values, with zeros after them. Output k is the sum of value n times the kernel at lag k - n.
    pub fn convolve(&mut self, count: usize, value: impl Fn(usize) -> Complex<f64>) -> &[Complex<f64>] {
        let (given, rest) = self.values.split_at_mut(count);
        given.iter_mut().enumerate().for_each(|(index, to)| *to = value(index));
        rest.fill(Complex::ZERO);
        transform(&*self.fft, &mut self.values, &mut self.spectrum, &mut self.scratch);
        // The inverse transform is the forward one, between two conjugations.
        self.spectrum.iter_mut().zip(&self.kernel).for_each(|(bin, kernel)| *bin = (*bin * kernel).conj());
        transform(&*self.fft, &mut self.spectrum, &mut self.values, &mut self.scratch);
        self.values.iter_mut().for_each(|value| *value = value.conj());
        &self.values
    }
}

/// With a transform of the default backend.
pub(crate) fn transform<In>(
    fft: &dyn Transform<f64, In>,
    input: &mut [In],
    output: &mut [Complex<f64>],
    scratch: &mut [Complex<f64>],
) {
    fft.process(input, output, scratch)
        .expect("the default backend cannot fail on buffers of its own lengths");
}
