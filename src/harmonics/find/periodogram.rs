//! The power in each bin of a search's signals, summed over some of the channels. It only picks a bin, so f32 is enough.

use std::ops::Range;

use num_complex::Complex;

use super::baseband::Baseband;
use super::zoom::{AROUND, Zoom};
use crate::backend::{Backend, Standard, Transform};
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory;
use crate::base::options::Direction;
use crate::harmonics::numeric::convolver::fft_bytes;

pub(super) struct Periodogram {
    zoom: Zoom,
    complex: bool,
    fft: Box<dyn Transform<f32>>,
    /// The FFT's input, output and scratch.
    buffers: Vec<Complex<f32>>,
    /// From the zoom's centre on, and wrapping round.
    powers: Vec<f32>,
    /// Those that they are of.
    pub channels: Range<usize>,
}

impl Periodogram {
    /// An upper bound, since the FFT's share is one.
    pub fn bytes(zoom: Zoom) -> Estimate {
        fft_bytes::<f32>(Standard::f32().footprint(zoom.bins, 1))
            + 2 * estimate::vector::<Complex<f32>>(zoom.bins)
            + estimate::vector::<f32>(zoom.bins)
    }

    pub fn new(zoom: Zoom, complex: bool) -> Result<Self, Error> {
        let fft = Standard::f32().plan(zoom.bins, Direction::Forward)?;
        Ok(Self {
            zoom,
            complex,
            buffers: memory::filled(Complex::ZERO, 2 * zoom.bins + fft.scratch_len())?,
            fft,
            powers: memory::filled(0.0, zoom.bins)?,
            channels: 0..0,
        })
    }

    /// Takes each bin's power as a share of `mean_power`, that of the signals, which keeps it within the range of f32.
    pub fn fill(
        &mut self,
        baseband: &Baseband,
        channels: Range<usize>,
        mean_power: f64,
    ) -> Result<(), Error> {
        let Zoom { points, bins, .. } = self.zoom;
        let (input, rest) = self.buffers.split_at_mut(bins);
        let (output, scratch) = rest.split_at_mut(bins);
        let scale = (mean_power.sqrt() * points as f64).recip();
        self.powers.fill(0.0);
        self.channels = channels.clone();
        for channel in channels {
            for (to, point) in input.iter_mut().zip(baseband.signal(channel)) {
                *to = Complex::new((point.re * scale) as f32, (point.im * scale) as f32);
            }
            input[points..].fill(Complex::ZERO);
            self.fft.process(input, output, scratch)?;
            self.powers.iter_mut().zip(&*output).for_each(|(power, bin)| *power += bin.norm_sqr());
        }
        Ok(())
    }

    #[inline]
    pub fn power(&self, bin: isize) -> f64 {
        let wrapped = (bin - self.zoom.centre) as usize & (self.zoom.bins - 1);
        f64::from(self.powers[wrapped]) * self.zoom.boost(bin)
    }

    /// The bins within `reach`, without the mirror images of a real signal.
    #[inline]
    pub fn around(&self, bin: isize, reach: isize) -> Range<isize> {
        let half = (self.zoom.all_bins() / 2) as isize;
        match self.complex {
            true => bin - reach.min(half)..bin + reach.min(half) + 1,
            false => (bin - reach).max(0)..(bin + reach).min(half) + 1,
        }
    }

    /// To frequency 0, or for a real signal to half the rate, if that is nearer.
    pub fn bins_to_an_end(&self, bin: isize) -> isize {
        let half = (self.zoom.all_bins() / 2) as isize;
        if self.complex { bin.abs() } else { bin.min(half - bin) }
    }

    /// The median power within `reach`, which is at most [`AROUND`], rounded down to nine bits.
    ///
    /// Floats that are not negative are in the order of their bits, so it is found a bit at a time, from the top. That
    /// is as fast as the standard library's selection, and spares the build that generic code.
    pub fn median(&self, bin: isize, reach: isize) -> f64 {
        /// The exponent and eight bits of the fraction.
        const BITS: Range<u32> = 44..63;
        let bins = self.around(bin, reach);
        let mut powers = [0_u64; 2 * AROUND as usize + 1];
        let powers = &mut powers[..bins.len()];
        bins.zip(&mut *powers).for_each(|(bin, power)| *power = self.power(bin).to_bits());
        let mut median = 0;
        for bit in BITS.rev() {
            let higher = median | 1 << bit;
            if powers.iter().filter(|&&power| power < higher).count() <= powers.len() / 2 {
                median = higher;
            }
        }
        f64::from_bits(median)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_median_is_the_middle_power_to_nine_bits() {
        let mut periodogram = Periodogram::new(Zoom::none(256), true).unwrap();
        // 37 is odd, so any 128 bins in a row hold each of 1 to 128 once.
        for (bin, power) in periodogram.powers.iter_mut().enumerate() {
            *power = 0.01 * (bin * 37 % 128 + 1) as f32;
        }
        // Bin 64 has 65, and it comes twice.
        let share = periodogram.median(0, AROUND) / 0.65;
        assert!((1.0 - 1.0 / 256.0..=1.0).contains(&share), "{share}");
    }
}
