//! The number types that go in and come out.

use half::{bf16, f16};
use num_complex::Complex;
use num_traits::Float;

use crate::cast;

/// A float type that a plan can put out: any [`Float`] that threads can share. It needs no `impl`.
///
/// `f16`, `bf16`, `f32` and `f64` get the vector kernels. Other types run the same algorithms in their own
/// arithmetic, and must convert to and from `f64` through [`num_traits::NumCast`].
pub trait Scalar: Float + Send + Sync + 'static {}

impl<T: Float + Send + Sync + 'static> Scalar for T {}

/// A sample that a plan with output `T` accepts: one of these scalars if `D` is [`RealInput`], or a [`Complex`] of
/// one if it is [`ComplexInput`]. Integers count at face value.
///
/// | Output `T` | Samples |
/// |---|---|
/// | any | `T` itself |
/// | `f32` | also `f16`, `bf16`, `i8`, `i16` |
/// | `f64` | also `f32`, `i8`, `i16`, `i32` |
#[diagnostic::on_unimplemented(
    message = "a plan with `{T}` output does not take `{Self}` samples",
    note = "`Plan` takes `Complex` samples and `RealPlan` plain ones, of the output type or a narrower one"
)]
pub trait Sample<T, D = RealInput>: sealed::Sample<T, D> + Copy + Send + Sync + 'static {}

impl<T, D, I: sealed::Sample<T, D> + Copy + Send + Sync + 'static> Sample<T, D> for I {}

/// An element of a compressed signal: `T` for real samples without an offset, and else `Complex<T>`.
pub trait Compressed<T>: sealed::Compressed<T> {}

impl<T: Scalar> Compressed<T> for T {}
impl<T: Scalar> Compressed<T> for Complex<T> {}

/// Whether a plan takes complex or real samples: [`ComplexInput`] or [`RealInput`].
pub trait Domain: sealed::Domain + Copy + std::fmt::Debug + Send + Sync + 'static {}

/// Marks a plan, builder or stream for complex samples.
#[derive(Clone, Copy, Debug)]
pub enum ComplexInput {}

/// Marks a plan, builder or stream for real samples.
#[derive(Clone, Copy, Debug)]
pub enum RealInput {}

/// For C, where the plan's shape alone says which it is.
#[cfg(feature = "capi")]
#[derive(Clone, Copy, Debug)]
pub(crate) enum AnyInput {}

#[cfg(feature = "capi")]
impl Domain for AnyInput {}
#[cfg(feature = "capi")]
impl sealed::Domain for AnyInput {
    const COMPLEX: bool = false;
}

impl Domain for ComplexInput {}
impl Domain for RealInput {}

mod sealed {
    use super::{Complex, ComplexInput, RealInput, Scalar, bf16, cast, f16};

    pub trait Sample<T, D>: Sized + 'static {
        /// For a complex sample, the type of its parts.
        type Part: 'static;
        fn scalars(samples: &[Self]) -> &[Self::Part];
    }

    impl<T, I: Sample<T, RealInput>> Sample<T, ComplexInput> for Complex<I> {
        type Part = I;
        fn scalars(samples: &[Self]) -> &[I] {
            cast::scalars(samples)
        }
    }

    macro_rules! real_samples {
        ($([$($generic:tt)*] $output:ty: $sample:ty;)*) => {$(
            impl<$($generic)*> Sample<$output, RealInput> for $sample {
                type Part = Self;
                fn scalars(samples: &[Self]) -> &[Self] {
                    samples
                }
            }
        )*};
    }

    real_samples! {
        [T: Scalar] T: T;
        [] f32: f16;
        [] f32: bf16;
        [] f32: i8;
        [] f32: i16;
        [] f64: f32;
        [] f64: i8;
        [] f64: i16;
        [] f64: i32;
    }

    pub trait Compressed<T>: Sized {
        const COMPLEX: bool;
        fn scalars(values: &mut [Self]) -> &mut [T];
    }

    impl<T: Scalar> Compressed<T> for T {
        const COMPLEX: bool = false;
        fn scalars(values: &mut [Self]) -> &mut [T] {
            values
        }
    }

    impl<T: Scalar> Compressed<T> for Complex<T> {
        const COMPLEX: bool = true;
        fn scalars(values: &mut [Self]) -> &mut [T] {
            cast::scalars_mut(values)
        }
    }

    pub trait Domain {
        const COMPLEX: bool;
    }

    impl Domain for ComplexInput {
        const COMPLEX: bool = true;
    }

    impl Domain for RealInput {
        const COMPLEX: bool = false;
    }
}

/// Input scalars with their type as a value, so that one plan serves every type it accepts.
#[derive(Clone, Copy)]
pub(crate) enum Samples<'a, T> {
    /// Of the type that they are added in.
    Own(&'a [T]),
    F16(&'a [f16]),
    Bf16(&'a [bf16]),
    F32(&'a [f32]),
    I8(&'a [i8]),
    I16(&'a [i16]),
    I32(&'a [i32]),
}

/// Evaluates `$body` with `$slice` bound to the scalars, whatever their type.
macro_rules! with_slice {
    ($samples:expr, $slice:ident => $body:expr) => {
        match $samples {
            Samples::Own($slice) => $body,
            Samples::F16($slice) => $body,
            Samples::Bf16($slice) => $body,
            Samples::F32($slice) => $body,
            Samples::I8($slice) => $body,
            Samples::I16($slice) => $body,
            Samples::I32($slice) => $body,
        }
    };
}

impl<'a, T: 'static> Samples<'a, T> {
    #[inline]
    pub fn of<D, I: Sample<T, D>>(samples: &'a [I]) -> Self {
        Self::new(I::scalars(samples))
    }

    #[inline]
    pub fn new<I: 'static>(scalars: &'a [I]) -> Self {
        (cast::slice(scalars).map(Self::Own))
            .or_else(|| cast::slice(scalars).map(Self::F16))
            .or_else(|| cast::slice(scalars).map(Self::Bf16))
            .or_else(|| cast::slice(scalars).map(Self::F32))
            .or_else(|| cast::slice(scalars).map(Self::I8))
            .or_else(|| cast::slice(scalars).map(Self::I16))
            .or_else(|| cast::slice(scalars).map(Self::I32))
            .expect("`Sample` admits no other type")
    }

    #[inline]
    pub fn len(self) -> usize {
        with_slice!(self, scalars => scalars.len())
    }

    /// The same scalars, to be added in `A`.
    #[inline]
    pub fn added_in<A: 'static>(self) -> Samples<'a, A> {
        with_slice!(self, scalars => Samples::new(scalars))
    }

    pub fn range(self, range: std::ops::Range<usize>) -> Self {
        with_slice!(self, scalars => Self::new(&scalars[range]))
    }
}

impl<T: Scalar> Samples<'_, T> {
    pub fn get(self, index: usize) -> f64 {
        with_slice!(self, scalars => num_traits::ToPrimitive::to_f64(&scalars[index])).unwrap_or(f64::NAN)
    }
}

/// The compressed signal, in the type that it was added in: the output type, or f32 for the 16-bit types.
pub(crate) enum Sums<'a, T> {
    Own(&'a mut [T]),
    F32(&'a mut [f32]),
}

impl<'a, T: Scalar> Sums<'a, T> {
    #[inline]
    pub fn new<A: Scalar>(sums: &'a mut [A]) -> Self {
        if cast::same::<A, T>() {
            Self::Own(cast::slice_mut(sums).expect("the types are the same"))
        } else {
            Self::F32(cast::slice_mut(sums).expect("sums are in the output type or in f32"))
        }
    }

    pub fn round_into(self, output: &mut [T]) {
        match self {
            Self::Own(sums) => output.copy_from_slice(sums),
            Self::F32(sums) => cast::convert_slice(sums, output),
        }
    }
}
