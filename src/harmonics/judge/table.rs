//! The whole record in blocks of a few whole periods, each with a fit of its own at one frequency.

use std::ops::Range;

use num_complex::Complex;

use super::locate::SHORTENING;
use super::source::Source;
use super::survey::{LEAST_BLOCK_LEN, MOST_BLOCKS};
use crate::base::angle::Angle;
use crate::base::error::Error;
use crate::base::memory;
use crate::harmonics::analyse::analysis::Analysis;
use crate::harmonics::numeric::tones::turning;
use crate::harmonics::setup::input::copying;
use crate::harmonics::setup::request::{Extent, Request, mono};

/// With fewer, no block can be told from the rest.
pub(super) const LEAST_BLOCKS: usize = 4;
/// The orders of a block's fit. Higher ones add alike to what every block leaves over.
pub(super) const ORDERS: usize = 15;
const SAMPLES_PER_ORDER: usize = 4;
/// A block gets a glimpse if it is this many times as long as the shortest.
const LEAST_GLIMPSED: usize = 4;
/// Newton's steps toward the slope of the phase. Each squares the error.
const STEPS: usize = 3;
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// What the fit of one block gave.
#[derive(Clone)]
pub(super) struct Entry {
    pub samples: Range<usize>,
    /// Mean squares: of all but the constant, and of what the fit leaves over.
    pub level: f64,
    pub residual: f64,
    /// The square that noise would give each amplitude, if the residual were white.
    pub noise: f64,
    /// Of each order from 1, with its phase at the record's first sample. Those that were not fitted are 0.
    pub amplitudes: [Complex<f64>; ORDERS],
}

pub(super) struct Table {
    pub entries: Vec<Entry>,
    /// A long block averages a quick movement out. So each of those has the entry of a shortest block within it here.
    pub glimpses: Vec<Entry>,
    /// In samples.
    pub period: f64,
    pub orders: usize,
}

impl Table {
    /// At the frequency of `request`. `None` if the record has too few blocks.
    pub fn of(source: &mut Source<'_>, request: &Request) -> Result<Option<Self>, Error> {
        let period = request.sample_rate / request.fundamental;
        let all_periods = ((source.len as f64 + 0.5) / period) as usize;
        // Near half the rate a tone beats with its mirror image, and a block must span that too.
        let least_len = (LEAST_BLOCK_LEN as f64).max((1.0 - 2.0 / period).recip());
        let least_periods = (least_len / period).ceil() as usize;
        let periods = all_periods.div_ceil(MOST_BLOCKS).max(least_periods);
        if all_periods.div_ceil(periods) < LEAST_BLOCKS {
            return Ok(None);
        }
        let count = ((source.len as f64 - 0.5) / (periods as f64 * period)).ceil() as usize;
        let mut block = analysis(request, periods as f64 * period)?;
        let mut glimpse = analysis(request, least_periods as f64 * period)?;
        let mut entries = memory::reserve(count)?;
        let mut glimpses = memory::reserve(count)?;
        for index in 0..count {
            // The last block moves back, to end with the record.
            let start = (((index * periods) as f64 * period) as usize).min(source.len - block.request.len);
            entries.push(Entry::of(source, &mut block, start)?);
            if periods >= LEAST_GLIMPSED * least_periods {
                // Its place is irregular, so that nothing which repeats can look the same in all.
                let share = ((index * index) as f64 * GOLDEN_RATIO).fract();
                let skipped = (share * (periods - least_periods) as f64).floor() * period;
                glimpses.push(Entry::of(source, &mut glimpse, start + skipped as usize)?);
            }
        }
        Ok(Some(Self { entries, glimpses, period, orders: glimpse.request.count }))
    }

    /// Turns the amplitudes back by the mean slope of the fundamental's phase in the entries that `count`, and returns
    /// that, in radians a sample.
    ///
    /// The phase is known well only in the samples that gave the frequency. So the line through the phases starts
    /// there, and is drawn ever further.
    pub fn straighten(&mut self, counts: &[bool], found_in: &Range<usize>) -> f64 {
        let middle = (found_in.start + found_in.end) as f64 / 2.0;
        let end = self.entries[self.entries.len() - 1].samples.end as f64;
        let mut half_span = found_in.len().max(LEAST_BLOCKS * self.entries[0].samples.len()) as f64 / 2.0;
        let mut slope = 0.0;
        loop {
            let entries =
                self.entries.iter().zip(counts).filter(|(_, counts)| **counts).map(|(entry, _)| entry);
            let near = entries.filter(|entry| (entry.time() - middle).abs() <= half_span);
            for _ in 0..STEPS {
                slope += slope_beyond(slope, near.clone());
            }
            if half_span >= middle.max(end - middle) {
                break;
            }
            half_span *= SHORTENING as f64;
        }
        for entry in self.entries.iter_mut().chain(&mut self.glimpses) {
            entry.turn(Complex::cis(-slope * entry.time()));
        }
        slope
    }
}

/// For blocks of about `len` samples.
fn analysis(request: &Request, len: f64) -> Result<Box<Analysis>, Error> {
    let len = len.ceil() as usize;
    let wanted = if request.folded { request.count.min(ORDERS) } else { ORDERS };
    let request = Request { len, count: wanted.min(len / SAMPLES_PER_ORDER), levels: true, ..*request };
    Analysis::bounded(request, mono(len), Extent::AllSamples)
}

/// What the least-squares line through the phases adds to a `slope`. 0 if the entries are too few or have no fundamental.
fn slope_beyond<'a>(slope: f64, entries: impl Iterator<Item = &'a Entry> + Clone) -> f64 {
    let count = entries.clone().count() as f64;
    let mean_time = entries.clone().map(Entry::time).sum::<f64>() / count;
    let mut sum = Complex::<f64>::ZERO;
    let mut products = Complex::<f64>::ZERO;
    let mut time_squares = 0.0;
    for entry in entries {
        let time = entry.time() - mean_time;
        let turned = entry.amplitudes[0] * Complex::cis(-slope * time);
        sum = sum + turned;
        products = products + turned * time;
        time_squares += time * time;
    }
    let more = (products / sum).im * count / time_squares;
    if more.is_finite() { more } else { 0.0 }
}

impl Entry {
    fn of(source: &mut Source<'_>, analysis: &mut Analysis, start: usize) -> Result<Self, Error> {
        let Request { len, count, fundamental, sample_rate, .. } = analysis.request;
        analysis.reset();
        source.read(start..start + len, &mut |at, chunk| analysis.push(&copying(chunk), at + chunk.len()))?;
        analysis.read()?;
        let mut amplitudes = [Complex::ZERO; ORDERS];
        (1..=count).for_each(|order| amplitudes[order - 1] = analysis.at_start(order));
        let residual = analysis.levels[0].residual.powi(2).max(0.0);
        let level = residual + amplitudes.iter().map(Complex::norm_sqr).sum::<f64>() / 2.0;
        let noise = 4.0 * residual / (len - 2 * count - 1) as f64;
        let mut entry = Self { samples: start..start + len, level, residual, noise, amplitudes };
        entry.turn(Angle::new(fundamental, sample_rate).at(-2 * start as i128));
        Ok(entry)
    }

    /// Turns the fundamental by this phase, and each harmonic by its multiple.
    fn turn(&mut self, phase: Complex<f64>) {
        for (amplitude, multiple) in self.amplitudes.iter_mut().zip(turning(phase, phase)) {
            *amplitude = *amplitude * multiple;
        }
    }

    fn time(&self) -> f64 {
        self.samples.start as f64 + self.samples.len() as f64 / 2.0
    }

    /// The mean square that it would leave over, if it were given these `amplitudes`.
    pub fn deviation(&self, amplitudes: &[Complex<f64>]) -> f64 {
        let squares = self.amplitudes.iter().zip(amplitudes).map(|(own, other)| (own - other).norm_sqr());
        self.residual + squares.sum::<f64>() / 2.0
    }

    /// The square of the fundamental's amplitude.
    pub fn power(&self) -> f64 {
        self.amplitudes[0].norm_sqr()
    }
}

/// Of a figure, over some entries.
pub(super) fn mean(entries: &[Entry], figure: &dyn Fn(&Entry) -> f64) -> f64 {
    entries.iter().map(figure).sum::<f64>() / entries.len() as f64
}

/// Of each order.
pub(super) fn mean_amplitudes(entries: &[Entry]) -> [Complex<f64>; ORDERS] {
    let sum = |index: usize| entries.iter().map(|entry| entry.amplitudes[index]).sum::<Complex<f64>>();
    std::array::from_fn(|index| sum(index) / entries.len() as f64)
}
