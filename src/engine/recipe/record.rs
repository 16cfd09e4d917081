//! The recipe for a plan's records: its order and its routes together, and the sizes that follow from them.

use super::order::Order;
use super::route::{Facts, Fold, Intake, Route, Routes, SampleKind};
use super::settings::{Arithmetic, Settings};
use crate::base::memory::PAGE;
use crate::base::options::Summation;
use crate::base::shape::Shape;
use crate::base::threads::BYTES_PER_THREAD;
use crate::engine::loops::PASS_ROWS;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe {
    pub shape: Shape,
    pub arithmetic: Arithmetic,
    pub order: Order,
    pub routes: Routes,
    /// Of the cascade, for a stream and for each route that has one.
    pub intake: Intake,
    pub fold: Fold,
    /// How the window is kept, if there is one.
    pub window: Option<Sharing>,
    /// Whether an offset's phases are part of the window. Decides the bits.
    ///
    /// The window is then kept twice, times each part of the phases. Each plane is a plain windowed sum, for any loop,
    /// and no phase is left to apply. That makes a filter bank several times as fast.
    pub turns_window: bool,
    /// Whether the record is one row with nothing to multiply it by, which the transform may read where it is.
    pub is_its_own_sum: bool,
    /// The most threads that a call can use.
    pub threads: usize,
}

impl Recipe {
    pub fn new(settings: &Settings<'_>, arithmetic: Arithmetic) -> Self {
        let order = Order::new(settings, arithmetic);
        // Each thread needs enough samples to pay for its start, and a page of each row to keep its prefetcher going.
        let threads_by_size = arithmetic.bytes(order.scalars) / BYTES_PER_THREAD;
        let threads_by_width = arithmetic.bytes(order.width) / PAGE;
        let threads = settings.threads.min(threads_by_size).min(threads_by_width).max(1);

        let facts = Facts { settings, order, arithmetic, threads };
        let routes = Routes {
            floats: Route::choose(facts, SampleKind::Floats),
            converted: Route::choose(facts, SampleKind::Converted),
        };
        let shape = settings.shape;
        let is_one_pass =
            order.copies == 1 && order.rows <= PASS_ROWS && settings.summation == Summation::Accurate;
        // The products are made in f64.
        let fits_f64 = arithmetic.float_size <= size_of::<f64>();
        let has_room = arithmetic.bytes(order.scalars) <= REPEATED_WINDOW_BYTES / 2;
        Self {
            shape,
            turns_window: settings.window.is_some()
                && shape.has_offset()
                && fits_f64
                && is_one_pass
                && has_room,
            is_its_own_sum: shape.len == shape.bins && !settings.is_weighted(),
            arithmetic,
            order,
            routes,
            intake: Intake::choose(facts),
            fold: Fold::choose(facts),
            window: settings.window.map(|_| Sharing::choose(settings.shape, arithmetic)),
            threads,
        }
    }

    /// The threads for this many scalars of the caller's, each of `scalar_size` bytes.
    #[inline]
    pub fn threads_for(&self, scalars: usize, scalar_size: usize) -> usize {
        (scalars * scalar_size / BYTES_PER_THREAD).min(self.threads).max(1)
    }

    /// How many sums a column has: with an offset, one for each part of its phase.
    #[inline]
    pub fn planes(&self) -> usize {
        if self.shape.has_offset() { 2 } else { 1 }
    }

    #[inline]
    pub fn window_planes(&self) -> usize {
        if self.turns_window { 2 } else { 1 }
    }

    /// Scalars of the finished long row for each of its columns. An offset makes real sums complex.
    #[inline]
    pub fn finished_scalars(&self) -> usize {
        if self.shape.complex { 1 } else { self.planes() }
    }

    /// Whether the samples are multiplied by anything: a window, or an offset's phase.
    #[inline]
    pub fn is_weighted(&self) -> bool {
        self.window.is_some() || self.shape.has_offset()
    }

    /// Whether there is a window whose weights no loop can load, so that the samples must be multiplied first. A turned
    /// window is too small for that.
    #[inline]
    pub fn weighs_first(&self) -> bool {
        self.window == Some(Sharing::Samples)
    }
}

/// How many neighbouring scalars share each weight that a plan keeps of its window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sharing {
    /// Each has its own. A sample's weight is repeated for all its scalars.
    None,
    /// The two scalars of a sample share one, which the loop doubles as it loads it.
    Pairs,
    /// All the scalars of a sample share one. No loop takes that, so the samples are weighted before they are added.
    Samples,
}

/// The largest window whose weights are repeated. That is about four times as fast, but a plan promises to take little
/// more memory than its window.
const REPEATED_WINDOW_BYTES: usize = 2 << 20;

impl Sharing {
    fn choose(shape: Shape, arithmetic: Arithmetic) -> Self {
        match shape.sample_scalars() {
            1 => Self::None,
            2 => Self::Pairs,
            _ if arithmetic.bytes(shape.record_scalars()) <= REPEATED_WINDOW_BYTES => Self::None,
            _ => Self::Samples,
        }
    }
}
