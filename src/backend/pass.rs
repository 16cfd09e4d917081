//! One pass of the FFT: its sizes, what its lanes are, and its twiddles.
//!
//! A pass finds `width` interleaved transforms of `radix * rows` points each. It leaves `radix` times as many, of `rows`
//! points, still interleaved. For each row, and each of the `width` columns:
//!
//! ```text
//! to[(row * radix + k) * width + column] = twiddle(row, k) * DFT over n of from[(n * rows + row) * width + column]
//! ```
//!
//! This is Stockham's order, in which the last pass leaves the bins sorted. Channels are the first pass's width.
//!
//! Temperton reviews it in "Self-sorting mixed-radix fast Fourier transforms", J. Comput. Phys. 52(1), 1983.

use num_complex::Complex;
use num_traits::Zero;

use super::butterfly::{Butterfly, LARGEST_RADIX};
use crate::base::error::Error;
use crate::base::memory::Buffer;
use crate::base::options::Direction;
use crate::base::simd::{MOST_COMPLEX_LANES, Unit};

/// What the lanes of a pass are. It does not change the bits.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LaneKind {
    /// Neighbouring columns of one row, which share their twiddles.
    Columns,
    /// Neighbouring rows, of one column or two. The results are transposed as they are stored.
    Rows,
    /// The same, for a pass that only transposes.
    Transposing,
}

/// The most columns whose rows go side by side.
pub(super) const NARROW: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub radix: usize,
    pub rows: usize,
    pub width: usize,
}

/// How many values a pass reads and writes beyond its data, where vectors are wider than what they hold. Within the data,
/// a later store covers what an earlier one spills.
#[derive(Clone, Copy)]
pub(super) struct Spill {
    pub read: usize,
    pub written: usize,
}

/// No spill is larger.
pub(super) const MOST_SPILL: usize = MOST_COMPLEX_LANES * LARGEST_RADIX;

/// Where a butterfly's inputs lie. The inverse transform is the forward one of the inputs in the opposite order.
#[derive(Clone, Copy)]
pub(super) struct Inputs {
    /// From input 0 to input 1, and from each later input to the next.
    pub first: usize,
    pub step: isize,
}

pub(super) struct RadixPass<U: Unit> {
    pub unit: U,
    pub butterfly: Butterfly<U::Float>,
    pub sizes: Sizes,
    pub layout: LaneKind,
    pub inputs: Inputs,
    /// Values in a record.
    pub record: usize,
    /// In the order that the loop reads them. There is none for bin 0, or if there is only one row.
    pub twiddles: Buffer<Complex<U::Float>>,
    pub spill: Spill,
}

impl<U: Unit> RadixPass<U> {
    /// Turns `radix` runs of `rows` values into `rows` runs of `radix`.
    #[inline(never)]
    pub fn transposing(unit: U, radix: usize, rows: usize) -> Result<Self, Error> {
        let pass = Self::new(unit, Sizes { radix, rows, width: 1 }, Direction::Forward, |_| Complex::zero())?;
        let lanes = pass.unit.complex_lanes();
        let idle_rows = lanes.saturating_sub(rows);
        let spill = Spill { read: idle_rows, written: idle_rows * radix + lanes.saturating_sub(radix) };
        Ok(Self { layout: LaneKind::Transposing, spill, ..pass })
    }

    /// `root(n)` is the n-th power of the first root of `radix * rows`.
    #[inline(never)]
    pub fn new(
        unit: U,
        sizes: Sizes,
        direction: Direction,
        root: impl Fn(usize) -> Complex<U::Float>,
    ) -> Result<Self, Error> {
        let Sizes { radix, rows, width } = sizes;
        let is_narrow = width <= NARROW && width < unit.complex_lanes() && rows > 1;
        let layout = if is_narrow { LaneKind::Rows } else { LaneKind::Columns };
        let filled = if is_narrow { rows * width } else { width };
        let unit = unit.fitting(filled);
        let lanes = unit.complex_lanes();

        let idle = lanes.saturating_sub(filled);
        let beyond_last_square = (radix * width).next_multiple_of(lanes) - radix * width;
        let written = if is_narrow { idle * radix + beyond_last_square } else { idle };
        let spill = Spill { read: idle, written };

        // A vector of twiddles for each vector of rows, or else one twiddle for each row.
        let (run, together) = if is_narrow { (lanes, lanes / width) } else { (1, 1) };
        let runs = if rows > 1 { rows.div_ceil(together) } else { 0 };
        let mut twiddles = Buffer::new(runs * (radix - 1) * run)?;
        for (index, twiddles) in twiddles.chunks_exact_mut((radix - 1) * run).enumerate() {
            // The last vector overlaps the one before, if there is one.
            let first_row = (index * together).min(rows.saturating_sub(together));
            for (bin, twiddles) in (1..).zip(twiddles.chunks_exact_mut(run)) {
                for (lane, twiddle) in twiddles.iter_mut().enumerate() {
                    let row = first_row + if width == NARROW { lane / NARROW } else { lane };
                    *twiddle = root(row.min(rows - 1) * bin);
                }
            }
        }

        let stride = rows * width;
        let inputs = match direction {
            Direction::Forward => Inputs { first: stride, step: stride as isize },
            Direction::Inverse => Inputs { first: (radix - 1) * stride, step: -(stride as isize) },
        };
        Ok(Self {
            unit,
            butterfly: Butterfly::new(radix)?,
            sizes,
            layout,
            inputs,
            record: radix * stride,
            twiddles,
            spill,
        })
    }
}
