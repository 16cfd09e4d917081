//! Allocation that reports failure instead of aborting.

use std::alloc::Layout;
use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use num_traits::Zero;

use crate::base::error::Error;

/// Bytes in a cache line, and in the widest vector.
pub(crate) const LINE: usize = 64;
/// Bytes in a page of memory. A prefetcher stops at its end, and addresses a page apart share a set of the L1 cache.
pub(crate) const PAGE: usize = 4096;

/// Room for `len` values of one layout, as a vector or a box would own it. It dangles if it has no bytes.
///
/// `Vec::try_reserve_exact` does this by way of growing, which slows a job that is made of many small vectors.
#[inline(never)]
fn allocate(value: Layout, len: usize) -> Result<*mut u8, Error> {
    let bytes = len.saturating_mul(value.size());
    if bytes == 0 {
        return Ok(std::ptr::without_provenance_mut(value.align()));
    }
    let refusal = || Error::OutOfMemory { bytes };
    let layout = Layout::from_size_align(bytes, value.align()).map_err(|_| refusal())?;
    // SAFETY: the size is not 0.
    let place = unsafe { std::alloc::alloc(layout) };
    if place.is_null() { Err(refusal()) } else { Ok(place) }
}

/// An empty vector with room for `len` values.
pub(crate) fn reserve<T>(len: usize) -> Result<Vec<T>, Error> {
    let place = allocate(Layout::new::<T>(), len)?.cast();
    // SAFETY: the place is new, and is what a vector of this capacity would own.
    Ok(unsafe { Vec::from_raw_parts(place, 0, len) })
}

pub(crate) fn collect<T>(values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut collected = reserve(values.len())?;
    collected.extend(values);
    Ok(collected)
}

/// `Vec::resize` would store the values one by one, since it is compiled apart from its caller.
pub(crate) fn filled<T: Copy>(value: T, len: usize) -> Result<Vec<T>, Error> {
    let mut values = reserve(len)?;
    fill(&mut values.spare_capacity_mut()[..len], value);
    // SAFETY: there is room for so many values, and they have just been written.
    unsafe { values.set_len(len) };
    Ok(values)
}

pub(crate) fn repeat_with<T>(len: usize, make: impl Fn() -> Result<T, Error>) -> Result<Vec<T>, Error> {
    let mut values = reserve(len)?;
    for _ in 0..len {
        values.push(make()?);
    }
    Ok(values)
}

/// How many values fill a cache line: at least one.
#[inline]
pub(crate) fn per_line<T>() -> usize {
    (LINE / size_of::<T>().max(1)).max(1)
}

/// `Box::new`, with an error in place of an abort.
pub(crate) fn boxed<T>(value: T) -> Result<Box<T>, Error> {
    let place = allocate(Layout::new::<T>(), 1)?.cast::<T>();
    // SAFETY: the place is new, and is what a box would own.
    unsafe {
        place.write(value);
        Ok(Box::from_raw(place))
    }
}

/// `len` rounded up to an odd number of cache lines. Rows that far apart are aligned, and keep out of each other's
/// cache sets.
pub(crate) fn odd_lines<T>(len: usize) -> usize {
    let line = per_line::<T>();
    (len.div_ceil(line) | 1) * line
}

/// Asks for the cache line of `values[at]`, which may lie beyond the slice.
#[inline(always)]
pub(crate) fn prefetch<T>(values: &[T], at: usize) {
    prefetch_at(values.as_ptr().wrapping_add(at));
}

/// Asks for the cache line at any address. It is only a hint, and does nothing on ARM.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(crate) fn prefetch_at<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it cannot fault whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}

/// Fills memory that has no values yet.
#[inline(always)]
pub(crate) fn fill<T: Copy>(room: &mut [MaybeUninit<T>], value: T) -> &mut [T] {
    for place in &mut *room {
        place.write(value);
    }
    // SAFETY: every value has just been written, and `MaybeUninit<T>` has the layout of `T`.
    unsafe { std::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), room.len()) }
}

/// A value that starts on a cache line.
#[repr(align(64))]
pub(crate) struct OnLine<T>(pub T);

/// Zeroed values that start on a cache line, if their size divides one.
pub(crate) struct Buffer<T> {
    values: Vec<T>,
    start: usize,
}

impl<T: Zero + Copy> Buffer<T> {
    pub fn new(len: usize) -> Result<Self, Error> {
        let slack = if len == 0 { 0 } else { per_line::<T>() };
        let mut values = filled(T::zero(), len.saturating_add(slack))?;
        let start = values.as_ptr().align_offset(LINE).min(slack);
        values.truncate(start + len);
        Ok(Self { values, start })
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self { values: Vec::new(), start: 0 }
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.values[self.start..]
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.values[self.start..]
    }
}
