//! The loop that reads the input: add a few long rows onto a level of the cascade.
//!
//! It takes a tile of columns at a time, walks down the rows with the sums in registers, and stores once. A window
//! multiplies each scalar by a real weight. An offset multiplies each row by a phase; its real and imaginary parts
//! are summed in two *planes*, so that every scalar, of any channel, is a real signal and no lanes are shuffled.

use std::ops::Range;

use num_complex::Complex;

use crate::Scalar;
use crate::memory::LINE;
use crate::sample::Samples;
use crate::simd::{Lanes, Level, Single, Vector, Widen, dispatch};

pub(super) type Kernel<A> = fn(Level, &Pass<'_, A>, &mut [A]);

/// `levels[to] = levels[onto] + (levels[from] + terms[0] + terms[1] + …)`, for each column and plane.
#[derive(Clone, Copy)]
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
            #[inline(never)]
            fn run<I: Widen<$float>>(level: Level, samples: &[I], pass: &Pass<'_, $float>, levels: &mut [$float]) {
                if pass.columns < LINE / size_of::<$float>() {
                    return scalar(samples, pass, levels);
                }
                dispatch!(level, simd => choose::<_, _, _, 2>(Vector(simd), samples, pass, levels));
            }
            match pass.samples {
                $(Samples::$variant(samples) => run(level, samples, pass, levels),)*
                _ => unreachable!("`Sample` admits no other type"),
            }
        }
    };
}

vector_kernel!(vector_f32, f32, Own, F16, Bf16, I8, I16);
vector_kernel!(vector_f64, f64, Own, F32, I8, I16, I32);

pub(super) fn single<A: Scalar>(_: Level, pass: &Pass<'_, A>, levels: &mut [A]) {
    let Samples::Own(samples) = pass.samples else { unreachable!("`Sample` admits no other type") };
    scalar(samples, pass, levels);
}

#[inline(never)]
fn scalar<A: Scalar, I: Widen<A>>(samples: &[I], pass: &Pass<'_, A>, levels: &mut [A]) {
    choose::<_, _, _, 1>(Single, samples, pass, levels);
}

#[inline(always)]
fn choose<A: Scalar, I: Widen<A>, L: Lanes<A>, const VECTORS: usize>(
    lanes: L,
    samples: &[I],
    pass: &Pass<'_, A>,
    levels: &mut [A],
) {
    macro_rules! run {
        ($rows:literal, $planes:literal, $weighted:literal) => {
            Loop::<A, I, $rows, $planes, $weighted>::new(samples, pass, levels).run::<L, VECTORS>(lanes)
        };
    }
    match (pass.quads, pass.phases.is_some(), pass.weights.is_some()) {
        (true, false, false) => run!(4, 1, false),
        (true, false, true) => run!(4, 1, true),
        (true, true, false) => run!(4, 2, false),
        (true, true, true) => run!(4, 2, true),
        (false, false, false) => run!(1, 1, false),
        (false, false, true) => run!(1, 1, true),
        (false, true, false) => run!(1, 2, false),
        (false, true, true) => run!(1, 2, true),
    }
}

/// A pass whose bounds have been checked. A term is the sum of `ROWS` rows.
struct Loop<'a, A, I, const ROWS: usize, const PLANES: usize, const WEIGHTED: bool> {
    pass: Pass<'a, A>,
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
        Self { pass: *pass, samples, weights, weight_stride, phases, levels }
    }

    #[inline(always)]
    fn run<L: Lanes<A>, const VECTORS: usize>(mut self, lanes: L) {
        let Pass { columns, stride, .. } = self.pass;
        assert!(columns >= L::LEN);
        // A load that straddles two cache lines costs two, so long rows start their tiles on a vector's boundary.
        let aligns = stride.is_multiple_of(L::LEN) && columns >= 16 * L::LEN;
        let head = if aligns {
            (self.samples.as_ptr().addr() / size_of::<I>().max(1)).wrapping_neg() % L::LEN
        } else {
            0
        };
        let mut column = head;
        while columns - column >= VECTORS * L::LEN {
            // SAFETY: the loop's condition keeps the tile within the pass.
            unsafe { self.tile::<L, VECTORS>(lanes, column, None) };
            column += VECTORS * L::LEN;
        }
        if const { L::LEN == 1 && VECTORS == 1 } {
            return;
        }
        // The ends take vectors that overlap their neighbours, and store only the lanes that are new.
        let mut ends = [column..columns, 0..head];
        while let Some(left) = ends.iter_mut().find(|left| left.start < left.end) {
            let start = left.start.min(columns - L::LEN);
            let taken = left.start - start..L::LEN.min(left.end - start);
            left.start = start + taken.end;
            // SAFETY: `start` is at least a vector before the end of the pass.
            unsafe { self.tile::<L, 1>(lanes, start, Some(taken)) };
        }
    }

    /// # Safety
    /// The `VECTORS` vectors from `column` are among the pass's columns.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "the indices are also offsets")]
    unsafe fn tile<L: Lanes<A>, const VECTORS: usize>(
        &mut self,
        lanes: L,
        column: usize,
        taken: Option<Range<usize>>,
    ) {
        let Pass { terms, from, onto, to, pitch, .. } = self.pass;
        let mut sums = [[lanes.splat(A::zero()); VECTORS]; PLANES];
        macro_rules! each {
            (|$plane:ident, $vector:ident| $step:expr) => {
                for $plane in 0..PLANES {
                    for $vector in 0..VECTORS {
                        $step;
                    }
                }
            };
        }
        let at =
            |level: usize, plane: usize, vector: usize| span::<A, L>(level + plane * pitch + column, vector);
        // SAFETY: the caller keeps within the pass's columns, and `new` checked that many of every row and level.
        unsafe {
            if let Some(from) = from {
                each!(|plane, vector| sums[plane][vector] =
                    lanes.load(self.levels.get_unchecked(at(from, plane, vector))));
            }
            for term in 0..terms {
                let term = self.term::<L, VECTORS>(lanes, term * ROWS, column);
                each!(|plane, vector| sums[plane][vector] = sums[plane][vector] + term[plane][vector]);
            }
            each!(|plane, vector| {
                let mut sum = sums[plane][vector];
                if let Some(onto) = onto {
                    sum = lanes.load(self.levels.get_unchecked(at(onto, plane, vector))) + sum;
                }
                let to = self.levels.get_unchecked_mut(at(to, plane, vector));
                if let Some(taken) = &taken {
                    sum = lanes.blend(taken, sum, lanes.load(to));
                }
                lanes.store(sum, to);
            });
        }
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
                let at = |stride: usize| span::<A, L>(row * stride + column, vector);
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

/// The elements of the `vector`-th vector from `start`.
#[inline(always)]
fn span<A, L: Lanes<A>>(start: usize, vector: usize) -> Range<usize> {
    start + vector * L::LEN..start + (vector + 1) * L::LEN
}
