//! What the samples are multiplied by: a window's weights and an offset's phases.

use num_complex::Complex;

use super::kernel::Weights;
use super::order::{Order, TREE};
use crate::error::check_value;
use crate::memory::{self, Buffer};
use crate::phase::Step;
use crate::shape::Shape;
use crate::{Direction, Error, Scalar, cast};

/// The most rows in one pass of the kernel.
pub(super) const PASS_ROWS: usize = 16;
/// The most rows in a pass whose weights are spread out first.
pub(super) const SPREAD_ROWS: usize = 4;
/// Weights are spread in runs of this many, so the buffer has this many to spare.
pub(super) const SPREAD_RUN: usize = 8;

pub(super) struct Window<A> {
    weights: Buffer<A>,
    /// Scalars in a sample, which share its weight.
    share: usize,
}

impl<A: Scalar> Window<A> {
    pub fn new(window: &[f64], frame: usize) -> Result<Self, Error> {
        let mut weights = Buffer::<A>::new(window.len())?;
        for (to, &weight) in weights.iter_mut().zip(window) {
            *to = cast::from_f64(weight);
            check_value("a window weight", weight, to.is_finite(), "finite in the type of the sums")?;
        }
        Ok(Self { weights, share: frame })
    }

    /// The kernel pairs one or two scalars with a weight. For more, copies are spread out a few rows at a time.
    #[inline]
    pub fn spreads(&self) -> bool {
        self.share > 2
    }

    /// The weights of `rows` by `columns` scalars from `start`.
    #[inline]
    pub fn rows<'a>(
        &'a self,
        start: usize,
        stride: usize,
        rows: usize,
        columns: usize,
        spread: &'a mut [A],
    ) -> Weights<'a, A> {
        if !self.spreads() {
            let halve = self.share - 1;
            return Weights {
                values: &self.weights[start >> halve..],
                stride: stride >> halve,
                share: self.share,
            };
        }
        for row in 0..rows {
            self.spread(start + row * stride, columns, &mut spread[row * columns..]);
        }
        Weights { values: spread, stride: columns, share: 1 }
    }

    /// Each run may spill past its sample, where the next one overwrites it.
    fn spread(&self, start: usize, columns: usize, to: &mut [A]) {
        let (mut at, mut end) = (0, self.share - start % self.share);
        for &weight in &self.weights[start / self.share..(start + columns).div_ceil(self.share)] {
            while at < end.min(columns) {
                to[at..at + SPREAD_RUN].fill(weight);
                at += SPREAD_RUN;
            }
            (at, end) = (end, end + self.share);
        }
    }
}

/// An offset's phase at each sample, as a product of one for the row, one for the group and one for the column.
/// Each factor comes from its own exact angle, so no error builds up along the signal.
pub(super) struct Phases<A, B> {
    step: Step,
    /// Samples in a long row.
    row_len: usize,
    group: usize,
    /// For the rows of a group, unless groups are too long to keep a table.
    rows: Vec<Complex<A>>,
    /// For each scalar of a long row.
    pub columns: Vec<Complex<B>>,
}

impl<A: Scalar, B: Scalar> Phases<A, B> {
    pub fn new(shape: &Shape, order: &Order, direction: Direction) -> Result<Self, Error> {
        let step = Step::new(shape.offset, shape.len, direction);
        let (row_len, group) = (order.width / shape.frame(), order.group());
        let tabled = if group <= TREE { group.min(order.scalars.div_ceil(order.width)) } else { 0 };
        let rows = memory::collect((0..tabled).map(|row| step.times(row * row_len)))?;
        let mut columns = memory::reserve(order.width)?;
        columns.extend((0..row_len).flat_map(|n| std::iter::repeat_n(step.times::<B>(n), shape.frame())));
        Ok(Self { step, row_len, group, rows, columns })
    }

    /// The phases of `count` rows of one group, from row `first` of the signal.
    #[inline]
    pub fn rows<'a>(&'a self, first: usize, count: usize, spare: &'a mut [Complex<A>]) -> &'a [Complex<A>] {
        let first = first & (self.group - 1);
        if !self.rows.is_empty() {
            return &self.rows[first..];
        }
        for (row, phase) in spare[..count].iter_mut().enumerate() {
            *phase = self.step.times((first + row) * self.row_len);
        }
        spare
    }

    /// The phase of the group that holds `row`.
    pub fn group(&self, row: usize) -> Complex<B> {
        self.step.times((row & !(self.group - 1)) * self.row_len)
    }
}
