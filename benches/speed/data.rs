//! Inputs, and the values that results are checked against.

use std::f64::consts::TAU;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use ricdft::num_traits::{ToPrimitive, Zero};
use ricdft::{Complex, Scalar};
use rustfft::{FftNum, FftPlanner};
use twofloat::TwoFloat;

pub trait Real: Scalar + FftNum {
    const NAME: &str;
}

impl Real for f32 {
    const NAME: &str = "f32";
}

impl Real for f64 {
    const NAME: &str = "f64";
}

/// Values that start on a cache line, as `fftw_malloc` would give them.
pub struct Aligned<T> {
    values: Vec<T>,
    start: usize,
}

impl<T: Zero + Copy> Aligned<T> {
    pub fn zeros(len: usize) -> Self {
        Self::from_fn(len, |_| T::zero())
    }

    pub fn from_fn(len: usize, value: impl FnMut(usize) -> T) -> Self {
        let mut values = Vec::<T>::with_capacity(len + 64);
        let start = values.as_ptr().align_offset(64);
        values.resize(start, T::zero());
        values.extend((0..len).map(value));
        Self { values, start }
    }
}

impl<T> Deref for Aligned<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Aligned<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}

pub fn noise<T: Scalar>(len: usize) -> Aligned<Complex<T>> {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    let mut draw = || T::from((rng.f64() - 0.5) * (1.0 + rng.f64())).unwrap();
    Aligned::from_fn(len, |_| Complex::new(draw(), draw()))
}

pub fn to_f64<T: ToPrimitive>(value: &Complex<T>) -> Complex<f64> {
    Complex::new(value.re.to_f64().unwrap(), value.im.to_f64().unwrap())
}

/// The bins, good to a few f64 epsilons: double-double row sums, and RustFFT in f64.
pub fn reference(
    samples: impl ExactSizeIterator<Item = Complex<f64>>,
    bins: usize,
    offset: f64,
) -> Vec<Complex<f64>> {
    let (mut sums, len) = (vec![[TwoFloat::zero(); 2]; bins], samples.len());
    for (n, x) in samples.enumerate() {
        let x = if offset == 0.0 { x } else { x * Complex::cis(-TAU * offset * n as f64 / len as f64) };
        let [re, im] = &mut sums[n % bins];
        (*re, *im) = (*re + x.re, *im + x.im);
    }
    let mut spectrum: Vec<_> = sums.iter().map(|[re, im]| Complex::new(re.hi(), im.hi())).collect();
    FftPlanner::new().plan_fft_forward(bins).process(&mut spectrum);
    spectrum
}

/// Panics unless every `step`-th value of `actual` is `expected`, to a relative L2 error of `tolerance`.
pub fn verify<T: ToPrimitive>(
    name: &str,
    actual: &[Complex<T>],
    step: usize,
    expected: &[Complex<f64>],
    tolerance: f64,
) {
    assert_eq!(actual.len(), step * expected.len(), "{name}");
    let wrong: f64 = actual.iter().step_by(step).zip(expected).map(|(a, e)| (to_f64(a) - e).norm_sqr()).sum();
    let error = (wrong / expected.iter().map(Complex::norm_sqr).sum::<f64>()).sqrt();
    assert!(error <= tolerance, "{name} is wrong: its relative error is {error:e}");
}

/// What is asked of ricdft here. The promise itself is tighter, and the tests check it against a better reference.
pub fn tolerance<T: Scalar>() -> f64 {
    8.0 * T::epsilon().to_f64().unwrap()
}

/// A forward transform that leaves its input as it is.
pub trait Dft<T> {
    fn input(&mut self) -> &mut [Complex<T>];
    fn run(&mut self) -> &[Complex<T>];
}

pub struct RustFft<T> {
    fft: Arc<dyn rustfft::Fft<T>>,
    buffers: [Aligned<Complex<T>>; 3],
}

impl<T: Real> RustFft<T> {
    pub fn new(len: usize) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(len);
        Self { buffers: [len, len, fft.get_immutable_scratch_len()].map(Aligned::zeros), fft }
    }
}

impl<T: Real> Dft<T> for RustFft<T> {
    fn input(&mut self) -> &mut [Complex<T>] {
        &mut self.buffers[0]
    }

    fn run(&mut self) -> &[Complex<T>] {
        let [input, output, scratch] = &mut self.buffers;
        self.fft.process_immutable_with_scratch(input, output, scratch);
        output
    }
}
