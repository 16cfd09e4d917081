//! Finding out how much memory a job needs, by making it without any.
//!
//! A job of many parts takes all its memory from a [`Heap`]. It is made twice: first from one that only counts, and then,
//! if the allocator could grant the sum, from the real one. So each size is written once, where it is allocated.

use std::cell::Cell;

use super::error::Error;
use super::estimate::{self, Estimate};
use super::memory::{self, Buffer, LINE};

#[derive(Clone, Copy)]
pub(crate) enum Heap<'a> {
    /// Adds up the bytes that are asked for, and hands out empty vectors. What is made from it must not be used.
    Counting(&'a Cell<Estimate>),
    Real,
}

/// Makes a job from a heap.
pub(crate) type Maker<'a, T> = &'a dyn Fn(Heap<'_>) -> Result<T, Error>;

impl Heap<'_> {
    /// [Probes](estimate::probe) for all the memory that the job would take.
    pub fn probe<T>(make: Maker<'_, T>) -> Result<(), Error> {
        let bytes = Cell::new(0);
        make(Heap::Counting(&bytes))?;
        estimate::probe(bytes.get())
    }

    /// Makes the job, if all its memory can be had.
    pub fn make<T>(make: Maker<'_, T>) -> Result<T, Error> {
        Self::probe(make)?;
        make(Heap::Real)
    }

    pub fn is_real(self) -> bool {
        matches!(self, Self::Real)
    }

    /// For memory that does not come from this heap.
    pub fn count(self, bytes: Estimate) {
        if let Self::Counting(sum) = self {
            sum.set(sum.get() + bytes);
        }
    }

    /// An empty vector with room for `len` values.
    pub fn reserve<T>(self, len: usize) -> Result<Vec<T>, Error> {
        self.count(estimate::vector::<T>(len));
        if self.is_real() { memory::reserve(len) } else { Ok(Vec::new()) }
    }

    /// A counting heap makes the box too, so this is for small values.
    #[inline]
    pub fn boxed<T>(self, value: T) -> Result<Box<T>, Error> {
        self.count(estimate::vector::<T>(1));
        memory::boxed(value)
    }

    pub fn collect<T>(self, values: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
        self.count(estimate::vector::<T>(values.len()));
        if self.is_real() { memory::collect(values) } else { Ok(Vec::new()) }
    }

    #[inline(never)]
    pub fn filled<T: Copy>(self, value: T, len: usize) -> Result<Vec<T>, Error> {
        self.count(estimate::vector::<T>(len));
        if self.is_real() { memory::filled(value, len) } else { Ok(Vec::new()) }
    }

    #[inline(never)]
    pub fn buffer<T: num_traits::Zero + Copy>(self, len: usize) -> Result<Buffer<T>, Error> {
        // It takes a line more, to align the values.
        self.count(estimate::vector::<T>(len) + if len > 0 { LINE as Estimate } else { 0 });
        if self.is_real() { Buffer::new(len) } else { Ok(Buffer::default()) }
    }
}
