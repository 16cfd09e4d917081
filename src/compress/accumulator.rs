//! The working memory of one call or one stream, and how its strips are driven.

use std::ops::Range;
use std::sync::Arc;

use super::strip::Strip;
use super::{Accumulate, Compressor, threads, totals};
use crate::memory::{self, Buffer};
use crate::sample::{Samples, Sums};
use crate::simd::dispatch;
use crate::{Error, Scalar};

pub(super) struct Accumulator<A, B> {
    plan: Arc<Compressor<A, B>>,
    /// A stream's state, side by side. A whole signal needs none: each strip is finished before the next begins.
    open: Vec<Strip<A, B>>,
    /// One for each thread that finishes strips.
    spare: Vec<Strip<A, B>>,
    row: Buffer<A>,
    errors: Buffer<A>,
}

impl<A: Scalar, B: Scalar> Accumulator<A, B> {
    pub fn new(plan: Arc<Compressor<A, B>>, streaming: bool) -> Result<Self, Error> {
        let order = plan.order;
        let (open, spare) = if streaming {
            (order.width.div_ceil(plan.strip_width), 1)
        } else {
            (0, plan.threads_for(order.scalars))
        };
        let row = plan.planes() * order.width;
        // In bytes, for each value of the row: the row, and for a stream its levels and totals.
        let state = if streaming { order.levels * size_of::<A>() + 2 * size_of::<B>() } else { 0 };
        memory::probe(row.saturating_mul(size_of::<A>() + state))?;
        let mut accumulator = Self {
            open: memory::repeat_with(open, || Strip::new(&plan))?,
            spare: memory::repeat_with(spare, || Strip::new(&plan))?,
            row: Buffer::new(row)?,
            errors: Buffer::new(if order.totals && order.copies > 1 { row } else { 0 })?,
            plan,
        };
        accumulator.clear();
        Ok(accumulator)
    }

    fn clear(&mut self) {
        let (width, strip_width) = (self.plan.order.width, self.plan.strip_width);
        for (index, strip) in self.open.iter_mut().enumerate() {
            strip.reset(index * strip_width..width.min((index + 1) * strip_width));
        }
    }

    /// A push of the whole signal and a read, one strip after the other.
    fn whole(&mut self, samples: Samples<'_, A>) {
        let plan = &*self.plan;
        let (order, planes) = (&plan.order, plan.planes());
        let blocks = order.blocks(0..order.scalars);
        let run = |strip: &mut Strip<A, B>, mut start: usize, mut row: &mut [A]| {
            while let Some(part) =
                row.split_off_mut(..row.len().min(planes * plan.strip_width)).filter(|part| !part.is_empty())
            {
                strip.reset(start..order.width.min(start + (part.len() >> (planes - 1))));
                blocks.iter().for_each(|block| strip.add(plan, block, samples, 0));
                strip.finish(plan, order.scalars, part);
                start = strip.columns.end;
            }
        };
        if let [strip] = &mut *self.spare {
            return run(strip, 0, &mut self.row);
        }
        let (threads, share) = (self.spare.len(), super::whole_tiles(order.width.div_ceil(self.spare.len())));
        let jobs = self.spare.iter_mut().zip(self.row.chunks_mut(planes * share)).enumerate();
        threads::for_each(threads, jobs, |(index, (strip, row))| run(strip, index * share, row));
    }

    fn add(&mut self, position: usize, samples: Samples<'_, A>) {
        let plan = &*self.plan;
        for block in plan.order.blocks(position..position + samples.len()) {
            let Range { start, end } = block.columns;
            if start < end && !block.rows.is_empty() {
                let strips = match &mut *self.open {
                    one @ [_] => one,
                    all => &mut all[start / plan.strip_width..end.div_ceil(plan.strip_width)],
                };
                let threads = plan.threads_for(block.rows.len() * (end - start)).min(strips.len());
                threads::for_each(threads, strips.iter_mut(), |strip| {
                    strip.add(plan, &block, samples, position)
                });
            }
        }
    }

    fn close(&mut self, position: usize) {
        let (plan, spare) = (&*self.plan, &mut self.spare[0]);
        for (strip, row) in self.open.iter().zip(self.row.chunks_mut(plan.planes() * plan.strip_width)) {
            spare.copy_from(strip);
            spare.finish(plan, position, row);
        }
    }

    /// Turns the finished long row into the compressed signal.
    fn compressed(&mut self) -> &mut [A] {
        let (plan, row, errors) = (&*self.plan, &mut *self.row, &mut *self.errors);
        let short = plan.planes() * plan.shape.bins * plan.shape.frame();
        if plan.order.copies > 1 {
            dispatch!(plan.level, _ => totals::fold(row, errors, short, plan.order.copies));
        }
        if plan.shape.complex && plan.shape.has_offset() {
            totals::join_parts(&mut row[..short]);
        }
        &mut row[..plan.shape.compressed_scalars()]
    }
}

impl<T: Scalar, A: Scalar, B: Scalar> Accumulate<T> for Accumulator<A, B> {
    fn compress(&mut self, samples: Samples<'_, T>) -> Sums<'_, T> {
        self.whole(samples.added_in());
        Sums::new(self.compressed())
    }

    fn push(&mut self, position: usize, samples: Samples<'_, T>) {
        self.add(position, samples.added_in());
    }

    fn skip(&mut self, from: usize, to: usize) {
        self.open.iter_mut().for_each(|strip| strip.skip(&self.plan, from, to));
    }

    fn read(&mut self, position: usize) -> Sums<'_, T> {
        self.close(position);
        Sums::new(self.compressed())
    }

    fn reset(&mut self) {
        self.clear();
    }
}
