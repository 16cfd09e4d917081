//! RustFFT and realfft, at the sizes where they keep the accuracy promise.
//!
//! RustFFT rounds each twiddle's angle to f64 before it takes the sine. That is harmless in f32. In f64 it costs
//! up to 5 epsilon at sizes with small factors and 8 at primes, so there RustFFT does the inner transforms,
//! and [`Radix`] joins them with correctly rounded twiddles.

use std::marker::PhantomData;
use std::sync::Arc;

use num_complex::Complex;
use realfft::{RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftDirection, FftNum, FftPlanner};

use super::bluestein::Bluestein;
use super::radix::{Radix, rough_part};
use super::{Backend, RealTransform, Transform, butterfly, check_buffers};
use crate::error::check_count;
use crate::{Direction, Error, MAX_BINS, memory};

/// The default backend, for `T` = `f32` or `f64`: RustFFT, and realfft for real input.
///
/// In f64, at sizes where RustFFT's twiddle factors would lose digits, the outer passes use correctly rounded ones.
#[derive(Clone, Copy, Debug, Default)]
pub struct RustFft<T>(PhantomData<T>);

impl<T> RustFft<T> {
    /// The backend.
    pub const fn new() -> Self {
        Self(PhantomData)
    }
}

impl Backend for RustFft<f32> {
    type Scalar = f32;

    fn plan(&self, bins: usize, direction: Direction) -> Result<Box<dyn Transform<f32>>, Error> {
        plan_complex(bins, direction)
    }

    fn plan_real(&self, bins: usize) -> Result<Option<RealTransform<f32>>, Error> {
        plan_real(bins).map(Some)
    }
}

impl Backend for RustFft<f64> {
    type Scalar = f64;

    fn plan(&self, bins: usize, direction: Direction) -> Result<Box<dyn Transform<f64>>, Error> {
        check_count("bins", bins, MAX_BINS)?;
        let inner = accurate_factor(bins);
        let base = if inner <= LONGEST_ROUGH || rough_part(inner) == 1 {
            plan_complex(inner, direction)?
        } else {
            Box::new(Bluestein::new(self, inner, direction)?)
        };
        Radix::around(Some(base), inner, bins, direction, butterfly::vector)
    }

    fn plan_real(&self, bins: usize) -> Result<Option<RealTransform<f64>>, Error> {
        check_count("bins", bins, MAX_BINS)?;
        let accurate = bins <= LONGEST_ROUGH || rough_part(bins) == 1;
        (accurate && accurate_factor(bins) == bins).then(|| plan_real(bins)).transpose()
    }
}

/// RustFFT stays under 1.5 epsilon in f64 for powers of two up to this size.
const LONGEST_SMOOTH: usize = 4096;
/// The same for products of twos and fives.
const LONGEST_WITH_FIVES: usize = 1000;
/// Up to this size it stays under 4 epsilon whatever the factors, where 5 are promised.
const LONGEST_ROUGH: usize = 256;

/// The factor of `bins` that is transformed in one piece in f64. What it leaves has no prime factor above 7.
fn accurate_factor(bins: usize) -> usize {
    let grow = |mut factor: usize, prime: usize, limit: usize| {
        while factor <= limit / prime && bins.is_multiple_of(factor * prime) {
            factor *= prime;
        }
        factor
    };
    match rough_part(bins) {
        1 => grow(grow(1, 2, LONGEST_SMOOTH), 5, LONGEST_WITH_FIVES),
        rough => [2, 3, 5, 7].into_iter().fold(rough, |factor, prime| grow(factor, prime, LONGEST_ROUGH)),
    }
}

/// The planners abort if memory runs out, so first see that their tables and temporaries would fit.
fn check_room<T>(bins: usize) -> Result<(), Error> {
    check_count("bins", bins, MAX_BINS)?;
    let copies = if rough_part(bins) == 1 { 3 } else { 16 };
    memory::probe(bins.saturating_mul(copies * size_of::<Complex<T>>()))
}

fn plan_complex<T: FftNum>(bins: usize, direction: Direction) -> Result<Box<dyn Transform<T>>, Error> {
    check_room::<T>(bins)?;
    let direction = match direction {
        Direction::Forward => FftDirection::Forward,
        Direction::Inverse => FftDirection::Inverse,
    };
    let fft = FftPlanner::new().plan_fft(bins, direction);
    Ok(Box::new(Planned { lengths: [bins, bins, fft.get_outofplace_scratch_len()], fft }))
}

fn plan_real<T: FftNum>(bins: usize) -> Result<RealTransform<T>, Error> {
    check_room::<T>(bins)?;
    let fft = RealFftPlanner::new().plan_fft_forward(bins);
    Ok(Box::new(Planned { lengths: [bins, bins / 2 + 1, fft.get_scratch_len()], fft }))
}

struct Planned<F: ?Sized> {
    /// Of input, output and scratch.
    lengths: [usize; 3],
    fft: Arc<F>,
}

impl<T: FftNum> Transform<T> for Planned<dyn Fft<T>> {
    fn scratch_len(&self) -> usize {
        self.lengths[2]
    }

    fn process(
        &self,
        input: &mut [Complex<T>],
        output: &mut [Complex<T>],
        scratch: &mut [Complex<T>],
    ) -> Result<(), Error> {
        check_buffers(self.lengths, [input.len(), output.len(), scratch.len()])?;
        self.fft.process_outofplace_with_scratch(input, output, scratch);
        Ok(())
    }
}

impl<T: FftNum> Transform<T, T> for Planned<dyn RealToComplex<T>> {
    fn scratch_len(&self) -> usize {
        self.lengths[2]
    }

    fn process(
        &self,
        input: &mut [T],
        output: &mut [Complex<T>],
        scratch: &mut [Complex<T>],
    ) -> Result<(), Error> {
        self.fft.process_with_scratch(input, output, scratch).map_err(Error::backend)
    }
}
