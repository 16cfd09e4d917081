//! A DFT of any length, as a chirp-z transform. It is the last step of an FFT whose length has large prime factors.
//!
//! Bluestein, "A linear filtering approach to the computation of discrete Fourier transform", IEEE Trans. Audio
//! Electroacoust. 18(4), 1970.

use num_complex::Complex;

use super::Interleaved;
use super::chirp_z::ChirpZ;
use super::convolution::Workbench;
use super::footprint::Footprint;
use super::radix::Radix;
use crate::base::error::Error;
use crate::base::heap::Heap;
use crate::base::memory::Buffer;
use crate::base::options::Direction;
use crate::base::phase::Step;
use crate::base::scalar::Scalar;
use crate::base::simd::Unit;

pub(super) struct Bluestein<U: Unit> {
    len: usize,
    /// How many transforms are interleaved in a record.
    width: usize,
    chirp_z: ChirpZ<U>,
    inner: Radix<U>,
}

fn padded_len(len: usize) -> usize {
    (2 * len - 1).next_power_of_two()
}

impl<T: Scalar, U: Unit<Float = T>> Bluestein<U> {
    pub fn footprint(len: usize) -> Footprint {
        let inner = Radix::<U>::footprint(padded_len(len), 1);
        let padded = padded_len(len) as u64;
        inner + Footprint::new(2 * len as u64 + padded, padded + inner.scratch, 2 * padded)
    }

    #[inline(never)]
    pub fn new(unit: U, len: usize, width: usize, direction: Direction) -> Result<Self, Error> {
        let padded = padded_len(len);
        let inner = Radix::new(unit, padded, 1, Direction::Forward)?;
        let mut chirp_z = ChirpZ::new(Heap::Real, unit, len, len, padded)?;
        let step = Step::root(2 * len, direction);
        let chirp = |n: usize| step.at::<T>((n as u64).pow(2) % (2 * len as u64));
        let mut kernel = Buffer::new(padded)?;
        let mut scratch = Buffer::new(inner.scratch_for(padded))?;
        // Tuning needs no room for a spectrum.
        chirp_z.tune(
            &chirp,
            &mut Workbench { values: &mut kernel, spectrum: &mut [], dft: &mut dft_by(&inner, &mut scratch) },
        )?;
        Ok(Self { len, width, chirp_z, inner })
    }

    pub fn scratch_len(&self) -> usize {
        2 * self.chirp_z.fft_len() + self.inner.scratch_for(self.chirp_z.fft_len())
    }

    /// Transforms whole records.
    pub fn run(&self, input: &[Complex<T>], output: &mut [Complex<T>], scratch: &mut [Complex<T>]) {
        let (values, scratch) = scratch.split_at_mut(self.chirp_z.fft_len());
        let (spectrum, scratch) = scratch.split_at_mut(self.chirp_z.fft_len());
        let mut bench = Workbench { values, spectrum, dft: &mut dft_by(&self.inner, scratch) };
        let record = self.len * self.width;
        for (input, output) in input.chunks(record).zip(output.chunks_mut(record)) {
            for column in 0..self.width {
                for (row, value) in bench.values[..self.len].iter_mut().enumerate() {
                    *value = input[row * self.width + column];
                }
                self.chirp_z.transform(self.len, &mut bench).expect("our own FFT cannot fail");
                for (row, &value) in bench.values[..self.len].iter().enumerate() {
                    output[row * self.width + column] = value;
                }
            }
        }
    }
}

type Values<T> = [Complex<T>];

fn dft_by<T: Scalar, U: Unit<Float = T>>(
    fft: &Radix<U>,
    scratch: &mut Values<T>,
) -> impl FnMut(&mut Values<T>, &mut Values<T>) -> Result<(), Error> {
    move |input, output| {
        fft.run(input, output, scratch);
        Ok(())
    }
}
