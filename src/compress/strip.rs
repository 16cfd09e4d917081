//! The cascade for a strip of columns, narrow enough that its levels stay in cache.

use std::ops::Range;

use num_complex::Complex;

use super::kernel::Pass;
use super::order::Block;
use super::weights::{PASS_ROWS, SPREAD_ROWS, SPREAD_RUN};
use super::{Compressor, totals};
use crate::memory::{Buffer, LINE};
use crate::sample::Samples;
use crate::simd::dispatch;
use crate::{Error, Scalar};

/// Levels in `A` and totals in `B`. A level that the order counts as empty holds leftovers, and is never read.
pub(super) struct Strip<A, B> {
    /// The columns of the long row that the strip stands for.
    pub columns: Range<usize>,
    /// From one plane of a level to the next.
    pitch: usize,
    levels: Buffer<A>,
    totals: Buffer<B>,
    spread: Buffer<A>,
    phases: Buffer<Complex<A>>,
}

impl<A: Scalar, B: Scalar> Strip<A, B> {
    pub fn new(plan: &Compressor<A, B>) -> Result<Self, Error> {
        // An odd number of cache lines keeps the levels out of each other's cache sets.
        let line = (LINE / size_of::<A>().max(1)).max(1);
        let pitch = (plan.strip_width.div_ceil(line) | 1) * line;
        let level = plan.planes() * pitch;
        Ok(Self {
            columns: 0..0,
            pitch,
            levels: Buffer::new(plan.order.levels * level)?,
            totals: Buffer::new(if plan.order.totals { totals::parts::<A, B>() * level } else { 0 })?,
            spread: Buffer::new(if plan.spreads() {
                SPREAD_ROWS * plan.strip_width + SPREAD_RUN
            } else {
                0
            })?,
            phases: Buffer::new(if plan.phases.is_some() { PASS_ROWS } else { 0 })?,
        })
    }

    #[inline]
    pub fn reset(&mut self, columns: Range<usize>) {
        self.columns = columns;
        self.totals.fill(B::zero());
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.columns = other.columns.clone();
        self.levels.copy_from_slice(&other.levels);
        self.totals.copy_from_slice(&other.totals);
    }

    /// Where `level` has the first of `columns`.
    #[inline]
    fn offset(&self, plan: &Compressor<A, B>, level: usize, columns: &Range<usize>) -> usize {
        level * plan.planes() * self.pitch + columns.start - self.columns.start
    }

    /// Adds this strip's part of a block. `samples` starts at scalar `origin` of the signal.
    #[inline]
    pub fn add(&mut self, plan: &Compressor<A, B>, block: &Block, samples: Samples<'_, A>, origin: usize) {
        let Some(Block { mut rows, columns }) = block.clip(&self.columns) else { return };
        let order = &plan.order;
        while !rows.is_empty() {
            let row = rows.start;
            let quads = order.fan_bits == 2 && order.levels > 1 && row % 4 == 0 && rows.len() >= 4;
            let (level, term_bits) = if quads { (1, 2) } else { (0, 0) };
            let held = order.count(level, row);
            let terms = (rows.len().min(plan.pass_rows) >> term_bits).min((1 << order.fan_bits) - held);
            // Passes that fill level 1 from empty follow each other until level 2 is full.
            let repeats = quads && terms == 4 && order.levels >= 3;
            let rounds = if repeats { (rows.len() / 16).min(4 - order.count(2, row)) } else { 1 };
            let taken = row..row + rounds * (terms << term_bits);
            // A pass that fills its level adds straight onto the next.
            let target = level + usize::from(level + 1 < order.levels && order.fills(level, &taken));
            let start = row * order.width + columns.start;
            let (own, to) = (self.offset(plan, level, &columns), self.offset(plan, target, &columns));
            let pass = Pass {
                samples,
                start: start - origin,
                stride: order.width,
                columns: columns.len(),
                terms,
                rounds,
                quads,
                unrolled: plan.unrolled,
                weights: (plan.window.as_ref()).map(|window| {
                    window.rows(start, order.width, taken.len(), columns.len(), &mut self.spread)
                }),
                phases: plan.phases.as_ref().map(|phases| phases.rows(row, taken.len(), &mut self.phases)),
                from: (held > 0).then_some(own),
                onto: (target > level && order.count(target, row) > 0).then_some(to),
                to,
                pitch: self.pitch,
            };
            (plan.kernel)(plan.level, &pass, &mut self.levels);
            rows.start = taken.end;
            if order.fills(target, &taken) {
                self.advance(plan, &columns, taken, target, true);
            }
        }
    }

    /// Moves from scalar `from` of the signal to `to`, as if those between were zero.
    pub fn skip(&mut self, plan: &Compressor<A, B>, from: usize, to: usize) {
        let ((first, from), (last, to)) = (plan.order.locate(from), plan.order.locate(to));
        for columns in [0..from.min(to), from.min(to)..from.max(to), from.max(to)..plan.order.width] {
            let rows = first + usize::from(columns.start < from)..last + usize::from(columns.start < to);
            if let Some(block) = (Block { rows, columns }).clip(&self.columns) {
                self.advance(plan, &block.columns, block.rows, 0, false);
            }
        }
    }

    /// Closes the sums at scalar `position` of the signal, and writes them to the strip's part of the long row.
    #[inline]
    pub fn finish(&mut self, plan: &Compressor<A, B>, position: usize, row: &mut [A]) {
        let order = &plan.order;
        let (rows, split) = order.locate(position);
        for (columns, rows) in [(0..split, rows + 1), (split..order.width, rows)] {
            // The top level is read as it is unless it has totals, so it must hold a sum, if only zero.
            let end = (rows.max(usize::from(!order.totals)) + order.group() - 1) & !(order.group() - 1);
            if let Some(block) = (Block { rows: rows..end, columns }).clip(&self.columns) {
                self.advance(plan, &block.columns, block.rows, 0, false);
            }
        }
        let phases = plan.phases.as_ref().map(|phases| &phases.columns[self.columns.clone()]);
        if order.totals {
            let pitch = totals::parts::<A, B>() * self.pitch;
            let len = if phases.is_some() { self.totals.len() } else { row.len() };
            dispatch!(plan.level, _ => totals::write_row(&self.totals[..len], pitch, phases, row));
        } else {
            let top = &self.levels[self.offset(plan, order.levels - 1, &self.columns)..];
            let len = if phases.is_some() { top.len() } else { row.len() };
            dispatch!(plan.level, _ => totals::write_row(&top[..len], self.pitch, phases, row));
        }
    }

    /// Brings the levels from `first` up from `rows.start` rows to `rows.end`: those that fill hand on what they
    /// have, and those that would hold only skipped rows are zeroed. `written` says that `first` has just been
    /// added to.
    fn advance(
        &mut self,
        plan: &Compressor<A, B>,
        columns: &Range<usize>,
        rows: Range<usize>,
        first: usize,
        mut written: bool,
    ) {
        let order = &plan.order;
        for level in first..order.levels {
            let own = self.offset(plan, level, columns);
            let (holds, fills) = (written || order.count(level, rows.start) > 0, order.fills(level, &rows));
            if holds && fills && level + 1 < order.levels {
                let above = self.offset(plan, level + 1, columns);
                self.carry(
                    plan,
                    columns,
                    Some(own),
                    (order.count(level + 1, rows.start) > 0).then_some(above),
                    above,
                );
            } else if holds && fills {
                let phase = plan.phases.as_ref().map(|phases| phases.group(rows.start));
                let (totals, sums) =
                    (&mut self.totals[columns.start - self.columns.start..], &self.levels[own..]);
                dispatch!(plan.level, _ => totals::add_group(totals, sums, columns.len(), self.pitch, phase));
            }
            if (fills || !holds) && order.count(level, rows.end) > 0 {
                self.carry(plan, columns, None, None, own);
            }
            if !fills {
                break;
            }
            written = holds;
        }
    }

    /// A pass with no rows.
    #[inline]
    fn carry(
        &mut self,
        plan: &Compressor<A, B>,
        columns: &Range<usize>,
        from: Option<usize>,
        onto: Option<usize>,
        to: usize,
    ) {
        let pass = Pass {
            samples: Samples::Own(&[]),
            start: 0,
            stride: 0,
            columns: columns.len(),
            terms: 0,
            rounds: 1,
            quads: false,
            unrolled: false,
            weights: None,
            phases: plan.phases.as_ref().map(|_| &[][..]),
            from,
            onto,
            to,
            pitch: self.pitch,
        };
        (plan.kernel)(plan.level, &pass, &mut self.levels);
    }
}
