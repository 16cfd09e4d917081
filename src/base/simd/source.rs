//! The one way from samples to a vector of the float that they are added in: load, widen, and take off the zero.

use super::lanes::{Lanes, MOST_LANES};
use crate::base::cast;
use crate::base::scalar::Scalar;

/// A plan's `zero`, as the nearest whole number and what is left.
///
/// The first is taken off a code while that is still an integer, which is exact. So a zero that the float cannot hold
/// costs no digits.
#[derive(Clone, Copy)]
pub(crate) struct SplitZero<A> {
    whole: i32,
    fraction: A,
}

impl<A: Scalar> SplitZero<A> {
    /// `zero` is from 0 to 65,535.
    #[inline]
    pub fn new(zero: f64) -> Self {
        let whole = (zero + 0.5) as i32;
        Self { whole, fraction: cast::from_f64(zero - f64::from(whole)) }
    }
}

/// A sample type that is narrower than the floats that it is added in.
pub(crate) trait Widen: Copy + Default {
    /// The sizes of the floats that it is added in. Each is a power of two, so they are kept as the bits of one number.
    const FLOAT_SIZES: usize;
    /// Whether a plan's `zero` applies to it.
    const UNSIGNED: bool;

    /// Converts exactly. An unsigned code counts from `whole_zero`.
    fn widen<A: Scalar>(self, whole_zero: i32) -> A;

    /// `samples` has exactly `L::LEN` elements. The compiler turns this into one widening load and one conversion.
    #[inline(always)]
    fn load<A: Scalar, L: Lanes<A>>(lanes: L, samples: &[Self], whole_zero: i32) -> L::V {
        lanes.gather(
            #[inline(always)]
            |lane| samples[lane].widen(whole_zero),
        )
    }
}

/// Scalars that load as vectors of `A`.
pub(crate) trait Source<A>: Copy {
    type Item: Copy;
    /// Whether they are of another type than `A`.
    const IS_NARROW: bool;
    /// Whether a plan that adds in `A` can be given these. It spares the compiler the loops that would never run.
    const IS_TAKEN: bool;

    /// The scalars in their own type.
    fn items(&self) -> &[Self::Item];
    /// What stands in for the scalars beyond their end.
    fn filler() -> Self::Item;

    /// # Safety
    /// `L::LEN` scalars can be read there.
    unsafe fn read<L: Lanes<A>>(self, lanes: L, items: *const Self::Item) -> L::V;

    /// # Safety
    /// There are `L::LEN` scalars from `at`.
    #[inline(always)]
    unsafe fn load<L: Lanes<A>>(self, lanes: L, at: usize) -> L::V {
        // SAFETY: the caller vouches for the range.
        unsafe { self.read(lanes, self.items().as_ptr().add(at)) }
    }
}

impl<A: Scalar> Source<A> for &[A] {
    type Item = A;
    const IS_NARROW: bool = false;
    const IS_TAKEN: bool = true;

    #[inline(always)]
    fn items(&self) -> &[A] {
        self
    }
    #[inline(always)]
    fn filler() -> A {
        A::zero()
    }
    #[inline(always)]
    unsafe fn read<L: Lanes<A>>(self, lanes: L, items: *const A) -> L::V {
        // SAFETY: the caller vouches for the pointer.
        unsafe { lanes.read(items) }
    }
}

/// Scalars that are converted as they are loaded.
#[derive(Clone, Copy)]
pub(crate) struct Narrow<'a, I, A> {
    pub items: &'a [I],
    pub zero: SplitZero<A>,
}

impl<A: Scalar, I: Widen> Source<A> for Narrow<'_, I, A> {
    type Item = I;
    const IS_NARROW: bool = true;
    const IS_TAKEN: bool = I::FLOAT_SIZES & size_of::<A>() != 0;

    #[inline(always)]
    fn items(&self) -> &[I] {
        self.items
    }
    #[inline(always)]
    fn filler() -> I {
        I::default()
    }
    #[inline(always)]
    unsafe fn read<L: Lanes<A>>(self, lanes: L, items: *const I) -> L::V {
        // SAFETY: the caller vouches for the pointer.
        let items = unsafe { std::slice::from_raw_parts(items, L::LEN) };
        let widened = I::load(lanes, items, self.zero.whole);
        if const { I::UNSIGNED } { widened - lanes.splat(self.zero.fraction) } else { widened }
    }
}

/// A copy of the last scalars of a source, with room after it. A vector that would reach past their end is read here.
pub(crate) struct Ending<I> {
    /// The address after the source's last scalar.
    end: usize,
    /// That scalar is the last of the first half.
    items: [[I; MOST_LANES]; 2],
}

impl<I: Copy> Ending<I> {
    /// Out of line, since each of hundreds of loops starts with it.
    #[inline(never)]
    pub fn new(items: &[I], filler: I) -> Self {
        let mut ending = Self { end: items.as_ptr_range().end.addr(), items: [[filler; MOST_LANES]; 2] };
        match items.last_chunk() {
            Some(last) => ending.items[0] = *last,
            None => ending.items[0][MOST_LANES - items.len()..].copy_from_slice(items),
        }
        ending
    }

    /// Where `lanes` scalars can be read that start as those at `items` do. That is one of the source's.
    #[inline(always)]
    pub fn whole_vector(&self, items: *const I, lanes: usize) -> *const I {
        if items.addr() <= self.end.saturating_sub(lanes * size_of::<I>()) {
            return items;
        }
        rarely();
        let bytes_left = self.end.wrapping_sub(items.addr());
        self.items.as_ptr().wrapping_add(1).cast::<I>().wrapping_byte_sub(bytes_left)
    }
}

/// Keeps the branch that calls it a branch, where the compiler would else work out both sides for every row.
#[cold]
#[inline(always)]
fn rarely() {}
