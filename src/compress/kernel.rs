//! The loop that reads the input: add a few long rows onto a level of the cascade.
//!
//! It takes a tile of columns at a time, walks down the rows with the sums in registers, and stores once. A window
//! multiplies each scalar by a real weight. An offset multiplies each row by a phase; its real and imaginary parts
//! are summed in two *planes*, so that every scalar, of any channel, is a real signal and no lanes are shuffled.

use num_complex::Complex;

use crate::Scalar;
use crate::sample::Samples;
use crate::simd::{Lanes, Level, Single, Vector, Widen, dispatch};

pub(super) type Kernel<A> = fn(Level, &Pass<'_, A>, &mut [A]);

/// `levels[to] = levels[onto] + (levels[from] + terms[0] + terms[1] + …)`, for each column and plane.
pub(super) struct Pass<'a, A> {
    pub samples: Samples<'a, A>,
    /// Where the first row's first column is in `samples`.
    pub start: usize,
    pub stride: usize,
    pub columns: usize,
    pub terms: usize,
    /// Whether a term is the running sum of four rows, which skips level 0, or one row.
    pub quads: bool,
    /// One weight for each scalar, and the distance between their rows.
    pub weights: Option<(&'a [A], usize)>,
    /// One for each row.
    pub phases: Option<&'a [Complex<A>]>,
    /// Offsets into the levels. A missing one counts as zero.
    pub from: Option<usize>,
    pub onto: Option<usize>,
    pub to: usize,
    /// From the first plane to the second.
    pub pitch: usize,
}

macro_rules! vector_kernel {
    ($name:ident, $float:ty, $($variant:ident),*) => {
        pub(super) fn $name(level: Level, pass: &Pass<'_, $float>, levels: &mut [$float]) {
            match pass.samples {
                $(Samples::$variant(samples) => vectorised(level, samples, pass, levels),)*
                _ => unreachable!("`Sample` admits no other type"),
            }
        }
    };
}

vector_kernel!(vector_f32, f32, Own, F16, Bf16, I8, I16);
vector_kernel!(vector_f64, f64, Own, F32, I8, I16, I32);

pub(super) fn single<A: Scalar>(_: Level, pass: &Pass<'_, A>, levels: &mut [A]) {
    let Samples::Own(samples) = pass.samples else { unreachable!("`Sample` admits no other type") };
    choose(Single, samples, pass, levels);
}

/// The floats that have vector instructions.
trait Native: Scalar {
    fn run<S: fearless_simd::Simd, I: Widen<Self>>(
        simd: S,
        samples: &[I],
        pass: &Pass<'_, Self>,
        levels: &mut [Self],
    );
}

macro_rules! native {
    ($($float:ty),*) => {$(
        impl Native for $float {
            #[inline(always)]
            fn run<S: fearless_simd::Simd, I: Widen<Self>>(simd: S, samples: &[I], pass: &Pass<'_, Self>, levels: &mut [Self]) {
                choose(Vector(simd), samples, pass, levels);
            }
        }
    )*};
}

native!(f32, f64);

#[inline(always)]
fn vectorised<A: Native, I: Widen<A>>(level: Level, samples: &[I], pass: &Pass<'_, A>, levels: &mut [A]) {
    dispatch!(level, simd => A::run(simd, samples, pass, levels));
}

#[inline(always)]
fn choose<A: Scalar, I: Widen<A>, L: Lanes<A>>(
    lanes: L,
    samples: &[I],
    pass: &Pass<'_, A>,
    levels: &mut [A],
) {
    macro_rules! run {
        ($rows:literal, $planes:literal, $weighted:literal, $vectors:literal) => {
            Loop::<A, I, $rows, $planes, $weighted>::new(samples, pass, levels).run::<L, $vectors>(lanes)
        };
    }
    match (pass.quads, pass.phases.is_some(), pass.weights.is_some()) {
        (true, false, false) => run!(4, 1, false, 4),
        (true, false, true) => run!(4, 1, true, 4),
        (true, true, false) => run!(4, 2, false, 2),
        (true, true, true) => run!(4, 2, true, 2),
        (false, false, false) => run!(1, 1, false, 4),
        (false, false, true) => run!(1, 1, true, 4),
        (false, true, false) => run!(1, 2, false, 2),
        (false, true, true) => run!(1, 2, true, 2),
    }
}

/// A pass whose bounds have been checked. A term is the sum of `ROWS` rows.
struct Loop<'a, A, I, const ROWS: usize, const PLANES: usize, const WEIGHTED: bool> {
    pass: &'a Pass<'a, A>,
    samples: &'a [I],
    weights: &'a [A],
    weight_stride: usize,
    phases: &'a [Complex<A>],
    levels: &'a mut [A],
}

impl<'a, A: Scalar, I: Widen<A>, const ROWS: usize, const PLANES: usize, const WEIGHTED: bool>
    Loop<'a, A, I, ROWS, PLANES, WEIGHTED>
{
    #[inline(always)]
    fn new(samples: &'a [I], pass: &'a Pass<'a, A>, levels: &'a mut [A]) -> Self {
        let (samples, (weights, weight_stride)) = (&samples[pass.start..], pass.weights.unwrap_or_default());
        let phases = pass.phases.unwrap_or_default();
        let holds = |len: usize, start: usize, rows: usize, stride: usize| {
            rows == 0
                || start as u128 + (rows - 1) as u128 * stride as u128 + pass.columns as u128 <= len as u128
        };
        let rows = pass.terms.saturating_mul(ROWS);
        let last_level = pass.to.max(pass.from.unwrap_or(0)).max(pass.onto.unwrap_or(0));
        assert!(
            holds(samples.len(), 0, rows, pass.stride)
                && (!WEIGHTED || holds(weights.len(), 0, rows, weight_stride))
                && (PLANES == 1 || rows <= phases.len())
                && holds(levels.len(), last_level, PLANES, pass.pitch)
        );
        Self { pass, samples, weights, weight_stride, phases, levels }
    }

    #[inline(always)]
    fn run<L: Lanes<A>, const VECTORS: usize>(mut self, lanes: L) {
        let done = self.tiles::<L, VECTORS>(lanes, 0);
        if done < self.pass.columns {
            let done = self.tiles::<L, 1>(lanes, done);
            self.tiles::<Single, 1>(Single, done);
        }
    }

    /// Does the whole tiles from `column` on, and returns the first column that is left.
    #[inline(always)]
    fn tiles<L: Lanes<A>, const VECTORS: usize>(&mut self, lanes: L, mut column: usize) -> usize {
        let Pass { columns, terms, from, onto, to, pitch, .. } = *self.pass;
        while columns - column >= VECTORS * L::LEN {
            let at = |level: usize, plane: usize, vector: usize| {
                let start = level + plane * pitch + column + vector * L::LEN;
                start..start + L::LEN
            };
            // SAFETY: the tile lies within `columns`, and `new` checked that many columns of every row and level.
            unsafe {
                let mut sums = [[lanes.splat(A::zero()); VECTORS]; PLANES];
                if let Some(from) = from {
                    each(
                        &mut sums,
                        #[inline(always)]
                        |plane, vector, sum| {
                            *sum = lanes.load(self.levels.get_unchecked(at(from, plane, vector)))
                        },
                    );
                }
                for term in 0..terms {
                    let term = self.term::<L, VECTORS>(lanes, term * ROWS, column);
                    each(
                        &mut sums,
                        #[inline(always)]
                        |plane, vector, sum| *sum = *sum + term[plane][vector],
                    );
                }
                if let Some(onto) = onto {
                    each(
                        &mut sums,
                        #[inline(always)]
                        |plane, vector, sum| {
                            *sum = lanes.load(self.levels.get_unchecked(at(onto, plane, vector))) + *sum
                        },
                    );
                }
                each(
                    &mut sums,
                    #[inline(always)]
                    |plane, vector, sum| {
                        lanes.store(*sum, self.levels.get_unchecked_mut(at(to, plane, vector)))
                    },
                );
            }
            column += VECTORS * L::LEN;
        }
        column
    }

    /// # Safety
    /// The `ROWS` rows from `first` and the tile's columns are among the pass's.
    #[inline(always)]
    unsafe fn term<L: Lanes<A>, const VECTORS: usize>(
        &self,
        lanes: L,
        first: usize,
        column: usize,
    ) -> [[L::V; VECTORS]; PLANES] {
        let mut sums = [[lanes.splat(A::zero()); VECTORS]; PLANES];
        for index in 0..ROWS {
            let row = first + index;
            for vector in 0..VECTORS {
                let at = |stride: usize| {
                    let start = row * stride + column + vector * L::LEN;
                    start..start + L::LEN
                };
                // SAFETY: the caller keeps within the pass, which `new` checked against all three slices.
                unsafe {
                    let mut x = I::load(lanes, self.samples.get_unchecked(at(self.pass.stride)));
                    if WEIGHTED {
                        x = x * lanes.load(self.weights.get_unchecked(at(self.weight_stride)));
                    }
                    for (plane, sums) in sums.iter_mut().enumerate() {
                        let mut x = x;
                        if PLANES == 2 {
                            let phase = self.phases.get_unchecked(row);
                            x = x * lanes.splat(if plane == 0 { phase.re } else { phase.im });
                        }
                        sums[vector] = if index == 0 { x } else { sums[vector] + x };
                    }
                }
            }
        }
        sums
    }
}

#[inline(always)]
fn each<V, const VECTORS: usize, const PLANES: usize>(
    sums: &mut [[V; VECTORS]; PLANES],
    mut step: impl FnMut(usize, usize, &mut V),
) {
    for (plane, sums) in sums.iter_mut().enumerate() {
        for (vector, sum) in sums.iter_mut().enumerate() {
            step(plane, vector, sum);
        }
    }
}
