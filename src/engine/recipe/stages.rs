//! How a plan with a step gets its outputs. [`Stages::choose`] is the one place that decides it.

use super::settings::Arithmetic;
use crate::backend::{operations, whole_vectors};
use crate::base::angle::Angle;
use crate::base::options::Direction;
use crate::base::shape::{MAX_BINS, Shape};
use crate::base::spline::Spline;

/// The choice decides the bits. It follows from the shape and the float, and never from the processor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stages {
    Comb(Comb),
    Band(BandRecipe),
}

/// The outputs are among those of a plan without a step: compress, transform, and pick them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Comb {
    /// That plan's bins.
    pub period: usize,
    /// Output k is its bin `k * stride`, counted round and round.
    pub stride: usize,
}

impl Comb {
    /// The bin of each output, without end.
    #[inline]
    pub fn bins(self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(0), move |bin| {
            let next = bin + self.stride;
            Some(if next >= self.period { next - self.period } else { next })
        })
    }
}

/// Any other outputs: decimate if they span a narrow band, and then transform the points, a segment at a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BandRecipe {
    pub spline: Spline,
    /// Samples in a segment: whole rows of the spline's factor.
    pub segment_len: usize,
    pub fft_len: usize,
    /// Where the outputs lie among the bins of one FFT of the points. If they do not, it takes a chirp-z transform.
    pub comb: Option<Comb>,
}

/// Values that a transform may have for each output, and for any plan. So memory goes with the outputs, not with the signal.
const VALUES_PER_OUTPUT: usize = 32;
const FREE_VALUES: usize = 4096;

/// The longest row that is decimated to one point. The kernel and its samples would else leave L1.
const MOST_ROW_BYTES: usize = 512;

/// The most that the outputs at a band's edge, and their rounding errors, are raised to undo the spline's loss.
const MOST_BOOST: f64 = 1.7;

// Times in nanoseconds for complex f32, as they were with AVX2. Only their ratios count.
/// To add a sample to its column, and to move one to the band's centre.
const COMPRESS: f64 = 0.2;
const MOVE: f64 = 0.25;
/// To add a sample under one row of the spline, and to finish a point.
const TAP: f64 = 0.05;
const POINT: f64 = 0.8;
/// For each of an FFT's [`operations`], within L2 and beyond it.
const OPERATION: f64 = 0.035;
const FAR_OPERATION: f64 = 0.05;
const NEAR_VALUES: usize = 1 << 14;
/// For a pass over one value of a table, and for the start of a segment.
const PASS: f64 = 0.3;
const SEGMENT: f64 = 1000.0;

impl Stages {
    /// The quickest that fits in memory, by the times above.
    pub fn choose(shape: &Shape, step: f64, arithmetic: Arithmetic) -> Self {
        let most_values = shape.bins.saturating_mul(VALUES_PER_OUTPUT).clamp(FREE_VALUES, MAX_BINS);
        // With far more outputs than bins, a block of frames would be out of all proportion.
        let is_in_proportion = |comb: &Comb| (shape.bins / 2..=most_values).contains(&comb.period);
        let comb = Comb::of(shape.len, step).filter(is_in_proportion);
        let mut best =
            comb.map(|comb| (Self::Comb(comb), COMPRESS * shape.len as f64 + fft_time(comb.period)));
        let mut consider = |band: BandRecipe| {
            let time = band.time(shape);
            if best.is_none_or(|(_, least)| time < least) {
                best = Some((Self::Band(band), time));
            }
        };

        for spline in splines(shape, step, arithmetic) {
            let comb_of_points = Comb::of(shape.len, step * spline.factor as f64).filter(is_in_proportion);
            if let Some(comb) = comb_of_points.filter(|_| spline.decimates()) {
                consider(BandRecipe::with_one_fft(shape, spline, comb));
            }
            for fft_len in fft_lens(shape.bins + spline.order - 1, arithmetic) {
                let band = BandRecipe::with_chirp_z(shape, spline, fft_len);
                consider(band);
                if band.segment_len >= shape.len || fft_len >= most_values {
                    break;
                }
            }
        }
        best.expect("a band can always go undecimated").0
    }
}

impl Comb {
    /// If `step / len` is a fraction whose denominator can be counted.
    fn of(len: usize, step: f64) -> Option<Self> {
        /// Up to this length, every whole number is an f64.
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        if len as u64 > EXACT {
            return None;
        }
        let size = step.abs() % len as f64;
        // With more binary places, the period would be more than the most bins.
        let scale = (0..=MAX_BINS.ilog2())
            .map(|places| 1_u32 << places)
            .find(|&scale| (size * f64::from(scale)).fract() == 0.0)?;
        let numerator = (size * f64::from(scale)) as u128;
        let denominator = len as u128 * u128::from(scale);
        let common = greatest_common_divisor(numerator, denominator);
        let period = usize::try_from(denominator / common).ok()?;
        let stride = (numerator / common) as usize;
        Some(Self { period, stride: if step < 0.0 { (period - stride) % period } else { stride } })
    }
}

fn greatest_common_divisor(a: u128, b: u128) -> u128 {
    if a == 0 { b } else { greatest_common_divisor(b % a, a) }
}

impl BandRecipe {
    fn with_one_fft(shape: &Shape, spline: Spline, comb: Comb) -> Self {
        let rows = comb.period.min(shape.len.div_ceil(spline.factor));
        Self { spline, segment_len: rows * spline.factor, fft_len: comb.period, comb: Some(comb) }
    }

    fn with_chirp_z(shape: &Shape, spline: Spline, fft_len: usize) -> Self {
        let most_rows = fft_len - (shape.bins - 1) - (spline.order - 1);
        let rows = most_rows.min(shape.len.div_ceil(spline.factor));
        Self { spline, segment_len: rows * spline.factor, fft_len, comb: None }
    }

    /// Of a segment's first `samples`. The spline reaches beyond them, so there are more than their rows.
    #[inline]
    pub fn points(&self, samples: usize) -> usize {
        samples.div_ceil(self.spline.factor) + self.spline.order - 1
    }

    fn time(&self, shape: &Shape) -> f64 {
        let Spline { factor, order } = self.spline;
        let points = self.points(self.segment_len) as f64;
        let of_a_row =
            if self.spline.decimates() { (MOVE + TAP * order as f64) * factor as f64 + POINT } else { PASS };
        let (ffts, filtered) = if self.comb.is_some() { (1.0, 0) } else { (2.0, self.fft_len) };
        let passes = 2.0 * points + filtered as f64 + 6.0 * shape.bins as f64;
        let of_a_segment =
            ffts * fft_time(self.fft_len) + PASS * passes + SEGMENT + of_a_row * (order - 1) as f64;
        of_a_row * (shape.len / factor) as f64 + of_a_segment * shape.len.div_ceil(self.segment_len) as f64
    }
}

/// The output that decimating moves to frequency 0.
#[inline]
pub(crate) fn middle_output(shape: &Shape) -> usize {
    shape.bins / 2
}

/// No decimation, and each power of two whose spline keeps the accuracy promise. Only f32 and f64 are decimated, since a
/// spline's response is known only as well as f64 holds it.
fn splines(shape: &Shape, step: f64, arithmetic: Arithmetic) -> impl Iterator<Item = Spline> {
    let edge = Angle::of_bins(step, shape.len, Direction::Forward).pace().abs() * middle_output(shape) as f64;
    let epsilon = if arithmetic.float_size == size_of::<f32>() { f32::EPSILON.into() } else { f64::EPSILON };
    let most_factor = if arithmetic.has_vectors { MOST_ROW_BYTES / arithmetic.bytes(2) } else { 1 };
    let factors = (1..=most_factor.ilog2()).map(|bits| 1 << bits);
    let decimating = factors.filter_map(move |factor| Spline::for_band(factor, edge, epsilon / 2.0));
    std::iter::once(Spline::NONE)
        .chain(decimating.filter(move |spline| spline.response(edge) * MOST_BOOST >= 1.0))
}

/// The lengths from `least` at which an FFT is quickest, rising.
fn fft_lens(least: usize, arithmetic: Arithmetic) -> impl Iterator<Item = usize> {
    let quarters: &[usize] = if arithmetic.has_vectors { &[4, 5, 6] } else { &[4] };
    let powers = (3..usize::BITS).map(|bits| 1_usize << bits);
    let lens = powers.flat_map(move |power| quarters.iter().map(move |quarters| power / 4 * quarters));
    lens.filter(move |&len| len >= least && len == whole_vectors(len))
}

fn fft_time(len: usize) -> f64 {
    operations(len) * if len <= NEAR_VALUES { OPERATION } else { FAR_OPERATION }
}
