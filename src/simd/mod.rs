//! Vectors of floats on whichever instruction set the processor has.
//!
//! An algorithm is written once over [`Lanes`]. [`Vector`] runs it on an instruction set, and [`Single`] runs it
//! one value at a time: for the end of a row, and for float types without vector instructions. Nothing here
//! fuses a multiplication with an addition, so every instruction set rounds alike.

mod widen;

use std::ops::{Add, Mul, Sub};

use fearless_simd::prelude::*;
pub(crate) use fearless_simd::{Level, dispatch};
use half::f16;
pub(crate) use widen::Widen;

use crate::{Scalar, cast};

/// A way to work on `LEN` values of `A` at once. Slices have exactly `LEN` elements.
pub(crate) trait Lanes<A>: Copy {
    type V: Copy + Add<Output = Self::V> + Sub<Output = Self::V> + Mul<Output = Self::V>;
    const LEN: usize;

    fn splat(self, value: A) -> Self::V;
    fn load(self, values: &[A]) -> Self::V;
    fn load_f16(self, values: &[f16]) -> Self::V;
    fn gather(self, lane: impl FnMut(usize) -> A) -> Self::V;
    fn store(self, vector: Self::V, values: &mut [A]);
    fn interleave(self, a: Self::V, b: Self::V) -> (Self::V, Self::V);
    fn deinterleave(self, a: Self::V, b: Self::V) -> (Self::V, Self::V);
}

#[derive(Clone, Copy)]
pub(crate) struct Single;

impl<A: Scalar> Lanes<A> for Single {
    type V = A;
    const LEN: usize = 1;

    #[inline(always)]
    fn splat(self, value: A) -> A {
        value
    }
    #[inline(always)]
    fn load(self, values: &[A]) -> A {
        values[0]
    }
    #[inline(always)]
    fn load_f16(self, values: &[f16]) -> A {
        cast::convert(values[0].to_f32())
    }
    #[inline(always)]
    fn gather(self, mut lane: impl FnMut(usize) -> A) -> A {
        lane(0)
    }
    #[inline(always)]
    fn store(self, vector: A, values: &mut [A]) {
        values[0] = vector;
    }
    #[inline(always)]
    fn interleave(self, a: A, b: A) -> (A, A) {
        (a, b)
    }
    #[inline(always)]
    fn deinterleave(self, a: A, b: A) -> (A, A) {
        (a, b)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Vector<S>(pub S);

macro_rules! vector_lanes {
    ($float:ty, $vector:ident, |$lanes:ident, $halves:ident| $load_f16:expr) => {
        impl<S: Simd> Lanes<$float> for Vector<S> {
            type V = S::$vector;
            const LEN: usize = S::$vector::LEN;

            #[inline(always)]
            fn splat(self, value: $float) -> Self::V {
                S::$vector::splat(self.0, value)
            }
            #[inline(always)]
            fn load(self, values: &[$float]) -> Self::V {
                S::$vector::from_slice(self.0, values)
            }
            #[inline(always)]
            fn load_f16(self, $halves: &[f16]) -> Self::V {
                let $lanes = self;
                $load_f16
            }
            #[inline(always)]
            fn gather(self, lane: impl FnMut(usize) -> $float) -> Self::V {
                S::$vector::from_fn(self.0, lane)
            }
            #[inline(always)]
            fn store(self, vector: Self::V, values: &mut [$float]) {
                vector.store_slice(values);
            }
            #[inline(always)]
            fn interleave(self, a: Self::V, b: Self::V) -> (Self::V, Self::V) {
                a.interleave(b)
            }
            #[inline(always)]
            fn deinterleave(self, a: Self::V, b: Self::V) -> (Self::V, Self::V) {
                a.deinterleave(b)
            }
        }
    };
}

vector_lanes!(f32, f32s, |lanes, halves| widen::f16_vector(lanes.0, halves));
vector_lanes!(f64, f64s, |lanes, halves| lanes.gather(|lane| halves[lane].to_f64()));

/// Every instruction set that this processor has, by name.
#[cfg(test)]
pub(crate) fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let all = [
        ("SSE2", best.as_sse2().map(Level::Sse2)),
        ("SSE4.2", best.as_sse4_2().map(Level::Sse4_2)),
        ("AVX2", best.as_avx2().map(Level::Avx2)),
        ("AVX-512", best.as_avx512().map(Level::Avx512)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let all = [(if cfg!(target_arch = "aarch64") { "NEON" } else { "baseline" }, Some(best))];
    all.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}
