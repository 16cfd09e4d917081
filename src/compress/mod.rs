//! Compression: adding the rows of the rectangle.
//!
//! There is one path, for every sample type, window, offset, channel count and summation scheme. [`order`] says
//! what is added to what, [`strip`] follows it for some columns, [`kernel`] reads the input for it, and
//! [`accumulator`] takes the strips through a whole signal or a stream.

mod accumulator;
mod kernel;
mod order;
mod strip;
#[cfg(test)]
mod tests;
mod threads;
mod totals;
mod weights;

use std::any::TypeId;
use std::sync::Arc;

use half::{bf16, f16};

use self::accumulator::Accumulator;
use self::kernel::Kernel;
use self::order::Order;
pub(crate) use self::totals::add_compensated;
use self::weights::{PASS_ROWS, Phases, SPREAD_ROWS, Window};
use crate::memory::PAGE;
use crate::sample::{Samples, Sums};
use crate::shape::Shape;
use crate::simd::{Level, has_line_vectors};
use crate::{Direction, Error, Scalar, Summation, cast};

/// What compression needs to know of a plan. The shape and the window's length have been checked.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec<'a> {
    pub shape: Shape,
    pub direction: Direction,
    pub summation: Summation,
    pub window: Option<&'a [f64]>,
    pub threads: usize,
    pub level: Level,
}

/// The fixed part of compression for a plan with output `T`.
pub(crate) trait Compress<T>: Send + Sync {
    /// Working memory: for [`Accumulate::compress`] alone, or if `streaming`, for the other methods.
    fn accumulator(self: Arc<Self>, streaming: bool) -> Result<Box<dyn Accumulate<T>>, Error>;

    /// The type of the [`Sums`].
    fn sum_type(&self) -> TypeId;
}

/// Positions count scalars, and the caller keeps them in order and within the signal.
pub(crate) trait Accumulate<T>: Send + Sync {
    fn compress(&mut self, samples: Samples<'_, T>) -> Sums<'_, T>;
    fn push(&mut self, position: usize, samples: Samples<'_, T>);
    fn skip(&mut self, from: usize, to: usize);
    fn read(&mut self, position: usize) -> Sums<'_, T>;
    fn reset(&mut self);
}

type Planned<T> = Result<Arc<dyn Compress<T>>, Error>;
type Planner<T> = fn(&Spec<'_>) -> Planned<T>;

/// Chooses the types that a plan with output `T` adds in.
pub(crate) fn plan<T: Scalar>(spec: &Spec<'_>) -> Planned<T> {
    let tuned: Option<Planner<T>> = (cast::value(plan_f32 as Planner<f32>))
        .or(cast::value(plan_f64 as Planner<f64>))
        .or(cast::value(plan_f16 as Planner<f16>))
        .or(cast::value(plan_bf16 as Planner<bf16>));
    match tuned {
        Some(plan) => plan(spec),
        None => Compressor::<T, T>::shared(spec, kernel::single),
    }
}

// These four are not generic, so that the code behind them is compiled once, with this crate.

#[inline(never)]
fn plan_f32(spec: &Spec<'_>) -> Planned<f32> {
    plan_narrow(spec, kernel::vector_f32)
}

#[inline(never)]
fn plan_f64(spec: &Spec<'_>) -> Planned<f64> {
    Compressor::<f64, f64>::shared(spec, kernel::vector_f64)
}

#[inline(never)]
fn plan_f16(spec: &Spec<'_>) -> Planned<f16> {
    plan_narrow(spec, kernel::single)
}

#[inline(never)]
fn plan_bf16(spec: &Spec<'_>) -> Planned<bf16> {
    plan_narrow(spec, kernel::single)
}

fn plan_narrow<T: Scalar>(spec: &Spec<'_>, in_own_type: Kernel<T>) -> Planned<T> {
    match spec.summation {
        Summation::Accurate => Compressor::<f32, f64>::shared(spec, kernel::vector_f32),
        _ => Compressor::<T, T>::shared(spec, in_own_type),
    }
}

/// Compression with levels in `A` and totals in `B`. Of its fields, only the order and the weights decide the bits.
struct Compressor<A, B> {
    shape: Shape,
    order: Order,
    window: Option<Window<A>>,
    phases: Option<Phases<A, B>>,
    kernel: Kernel<A>,
    level: Level,
    strip_width: usize,
    /// The most rows that the kernel reads side by side.
    pass_rows: usize,
    unrolled: bool,
    threads: usize,
}

/// Bytes of each row in a strip: enough pages for the prefetcher, and few enough that the levels stay in cache.
const STRIP_BYTES: usize = 32 << 10;
/// A signal up to this size is likely to be in cache.
const CACHED_BYTES: usize = 16 << 20;

/// Rounds up to a number of columns that leaves no instruction set's kernel a tail.
fn whole_tiles(columns: usize) -> usize {
    columns.next_multiple_of(256)
}

impl<A: Scalar, B: Scalar> Compressor<A, B> {
    fn shared<T: Scalar>(spec: &Spec<'_>, kernel: Kernel<A>) -> Planned<T> {
        Ok(Arc::new(Self::new(spec, kernel)?))
    }

    fn new(spec: &Spec<'_>, kernel: Kernel<A>) -> Result<Self, Error> {
        let (shape, size) = (spec.shape, size_of::<A>().max(1));
        let order = Order::new(&shape, spec.summation, size);
        let window = spec.window.map(|window| Window::new(window, shape.frame())).transpose()?;
        let phases = shape.has_offset().then(|| Phases::new(&shape, &order, spec.direction)).transpose()?;
        let row_bytes = order.width.saturating_mul(size);
        let strip_width = whole_tiles(order.width.div_ceil(row_bytes.div_ceil(STRIP_BYTES))).min(order.width);
        let plain = window.is_none() && phases.is_none();
        let unrolled =
            plain && has_line_vectors(spec.level) && order.scalars.saturating_mul(size) <= CACHED_BYTES;
        // A window doubles the rows that are read.
        let pass_rows = match &window {
            Some(window) if window.spreads() => SPREAD_ROWS,
            Some(_) if row_bytes >= PAGE => PASS_ROWS / 4,
            _ if order::is_crowded(row_bytes) && !unrolled => PASS_ROWS / 2,
            _ => PASS_ROWS,
        };
        let threads = spec.threads.min(row_bytes / PAGE).max(1);
        Ok(Self {
            shape,
            order,
            window,
            phases,
            kernel,
            level: spec.level,
            strip_width,
            pass_rows,
            unrolled,
            threads,
        })
    }

    #[inline]
    fn planes(&self) -> usize {
        1 + usize::from(self.phases.is_some())
    }

    fn spreads(&self) -> bool {
        self.window.as_ref().is_some_and(Window::spreads)
    }

    #[inline]
    fn threads_for(&self, scalars: usize) -> usize {
        (scalars.saturating_mul(size_of::<A>()) / threads::BYTES_PER_THREAD).clamp(1, self.threads)
    }
}

impl<T: Scalar, A: Scalar, B: Scalar> Compress<T> for Compressor<A, B> {
    fn accumulator(self: Arc<Self>, streaming: bool) -> Result<Box<dyn Accumulate<T>>, Error> {
        Ok(Box::new(Accumulator::new(self, streaming)?))
    }

    fn sum_type(&self) -> TypeId {
        TypeId::of::<A>()
    }
}
