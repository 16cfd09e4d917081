//! The arithmetic that a plan keeps, and runs its loops on.

use std::marker::PhantomData;

use fearless_simd::Level;

use super::complex::{ComplexKernel, ComplexLanes};
use super::dispatcher::dispatch;
use super::lanes::{Kernel, Single};
use super::vector::Vector;
use crate::base::scalar::Scalar;

/// The arithmetic of a plan: its floats, and the instructions that work on them.
pub(crate) trait Unit: Copy + Send + Sync + 'static {
    /// What rows are added in.
    type Float: Scalar;
    /// What long sums are kept in. If that is no wider, they are compensated.
    type Total: Scalar;
    /// Whether kernels run on more than one lane.
    const HAS_VECTORS: bool;

    /// Whether a vector is a whole cache line, as it is with AVX-512.
    fn fills_lines(self) -> bool {
        false
    }

    /// Runs a loop on the widest lanes that there are.
    fn run(self, kernel: impl Kernel<Self::Float>);

    fn run_complex(self, kernel: impl ComplexKernel<Self::Float>);

    /// How many complex values a vector holds.
    fn complex_lanes(self) -> usize {
        let mut count = 0;
        self.run_complex(CountLanes(&mut count));
        count
    }

    /// The same arithmetic on vectors of half the size, if the processor has those.
    fn halved(self) -> Option<Self> {
        None
    }

    /// The narrowest such unit whose vectors hold `count` complex values. Wider ones would only have more idle lanes.
    fn fitting(self, count: usize) -> Self {
        self.halved()
            .filter(|halved| halved.complex_lanes() >= count)
            .map_or(self, |halved| halved.fitting(count))
    }

    /// Runs a plain loop, which the compiler may vectorise if `body` is inlined.
    fn compile(self, body: impl FnOnce());
}

struct CountLanes<'a>(&'a mut usize);

impl<A> ComplexKernel<A> for CountLanes<'_> {
    fn run<L: ComplexLanes<A>>(self, _: L) {
        *self.0 = L::LEN;
    }
}

/// f32 or f64, on an instruction set.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<A> {
    level: Level,
    float: PhantomData<A>,
}

impl<A> Vectors<A> {
    pub fn new(level: Level) -> Self {
        Self { level, float: PhantomData }
    }
}

macro_rules! vector_unit {
    ($float:ty) => {
        impl Unit for Vectors<$float> {
            type Float = $float;
            type Total = f64;
            const HAS_VECTORS: bool = true;

            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fn fills_lines(self) -> bool {
                !cfg!(disable_dispatch_avx512) && self.level.as_avx512().is_some()
            }
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fn halved(self) -> Option<Self> {
                self.level.as_avx2().filter(|_| self.fills_lines()).map(|token| Self::new(Level::Avx2(token)))
            }
            #[inline]
            fn run(self, kernel: impl Kernel<$float>) {
                dispatch!(self.level, simd => kernel.run(Vector(simd)));
            }
            #[inline]
            fn run_complex(self, kernel: impl ComplexKernel<$float>) {
                dispatch!(self.level, simd => kernel.run(Vector(simd)));
            }
            #[inline]
            fn compile(self, body: impl FnOnce()) {
                dispatch!(self.level, _ => body());
            }
        }
    };
}

vector_unit!(f32);
vector_unit!(f64);

/// Any float, one value at a time.
#[derive(Clone, Copy)]
pub(crate) struct Scalars<A>(pub PhantomData<A>);

impl<A: Scalar> Unit for Scalars<A> {
    type Float = A;
    type Total = A;
    const HAS_VECTORS: bool = false;

    #[inline(never)]
    fn run(self, kernel: impl Kernel<A>) {
        kernel.run(Single);
    }
    #[inline(never)]
    fn run_complex(self, kernel: impl ComplexKernel<A>) {
        kernel.run(Single);
    }
    fn compile(self, body: impl FnOnce()) {
        body();
    }
}

/// Every instruction set that this processor has, by name.
#[cfg(test)]
pub(crate) fn levels() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let all = [
        ("SSE2", best.as_sse2().map(Level::Sse2)),
        ("AVX2", best.as_avx2().map(Level::Avx2)),
        ("AVX-512", best.as_avx512().map(Level::Avx512)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let all = [(if cfg!(target_arch = "aarch64") { "NEON" } else { "baseline" }, Some(best))];
    all.into_iter().filter_map(|(name, level)| Some((name, level?))).collect()
}
