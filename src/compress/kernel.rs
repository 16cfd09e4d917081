//! The loop that reads the input: add a few long rows onto a level of the cascade.
//!
//! It takes a tile of columns at a time, walks down the rows with the sums in registers, and stores once. A window
//! multiplies each scalar by a real weight. An offset multiplies each row by a phase; its real and imaginary parts
//! are summed in two *planes*, so that every scalar, of any channel, is a real signal and no lanes are shuffled.

use std::ops::Range;

use num_complex::Complex;

use crate::Scalar;
use crate::memory::{LINE, PAGE};
use crate::sample::Samples;
use crate::simd::{Lanes, Level, Single, Vector, Widen, dispatch, prefetch};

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
    /// How often to do the pass, each time with the next rows and onto the result of the time before.
    pub rounds: usize,
    /// Whether a term is the running sum of four rows, which skips level 0, or one row.
    pub quads: bool,
    /// Whether to read 16 by 16 cache lines as straight-line code, if the pass is plain and vectors are that wide.
    /// On Zen 5 that is a third faster than a loop from L2, and a fifth slower from memory.
    pub unrolled: bool,
    pub weights: Option<Weights<'a, A>>,
    /// One for each row.
    pub phases: Option<&'a [Complex<A>]>,
    /// Offsets into the levels. A missing one counts as zero.
    pub from: Option<usize>,
    pub onto: Option<usize>,
    pub to: usize,
    /// From the first plane to the second.
    pub pitch: usize,
}

/// A window's weights for the rows of a pass.
#[derive(Clone, Copy)]
pub(super) struct Weights<'a, A> {
    pub values: &'a [A],
    /// From one row's weights to the next's.
    pub stride: usize,
    /// How many neighbouring scalars have one weight: 1 or 2. A pass never splits such a pair.
    pub share: usize,
}

macro_rules! vector_kernel {
    ($name:ident, $float:ty, $($variant:ident),*) => {
        pub(super) fn $name(level: Level, pass: &Pass<'_, $float>, levels: &mut [$float]) {
            #[inline(never)]
            fn run<I: Widen<$float>>(level: Level, samples: &[I], pass: &Pass<'_, $float>, levels: &mut [$float]) {
                if pass.columns < LINE / size_of::<$float>() {
                    return scalar(samples, pass, levels);
                }
                dispatch!(level, simd => choose(Vector(simd), samples, pass, levels));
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
    choose(Single, samples, pass, levels);
}

#[inline(always)]
fn choose<A: Scalar, I: Widen<A>, L: Lanes<A>>(
    lanes: L,
    samples: &[I],
    pass: &Pass<'_, A>,
    levels: &mut [A],
) {
    macro_rules! run {
        ($rows:literal, $planes:literal, $share:literal, $vectors:literal) => {{
            let pass =
                Loop::<A, I, $rows, $planes, $share> { pass: *pass, samples: &samples[pass.start..], levels };
            if const { L::LEN == 1 } {
                pass.run::<L, 1>(lanes)
            } else if const { 2 * $planes * $vectors + spare::<A, I>($planes, $share) <= L::REGISTERS } {
                pass.run::<L, $vectors>(lanes)
            } else {
                pass.run::<L, { $vectors / 2 }>(lanes)
            }
        }};
    }
    // Wide tiles read each row in long runs, which pays if the sums and a term fit in the registers.
    match (pass.quads, pass.phases.is_some(), pass.weights.map_or(0, |weights| weights.share)) {
        (true, false, 0) => run!(4, 1, 0, 8),
        (true, false, 1) => run!(4, 1, 1, 4),
        (true, false, _) => run!(4, 1, 2, 8),
        (true, true, 0) => run!(4, 2, 0, 4),
        (true, true, 1) => run!(4, 2, 1, 2),
        (true, true, _) => run!(4, 2, 2, 2),
        (false, false, 0) => run!(1, 1, 0, 8),
        (false, false, 1) => run!(1, 1, 1, 2),
        (false, false, _) => run!(1, 1, 2, 2),
        (false, true, 0) => run!(1, 2, 0, 2),
        (false, true, 1) => run!(1, 2, 1, 2),
        (false, true, _) => run!(1, 2, 2, 2),
    }
}

/// Whether a pass needs a register beside its sums and its term: a plain one adds straight from memory.
const fn spare<A, I>(planes: usize, share: usize) -> usize {
    (planes > 1 || share > 0 || size_of::<I>() < size_of::<A>()) as usize
}

/// One kind of pass. A term is the sum of `ROWS` rows, and `SHARE` scalars have one weight, or none has if it is 0.
struct Loop<'a, A, I, const ROWS: usize, const PLANES: usize, const SHARE: usize> {
    pass: Pass<'a, A>,
    samples: &'a [I],
    levels: &'a mut [A],
}

impl<A: Scalar, I: Widen<A>, const ROWS: usize, const PLANES: usize, const SHARE: usize>
    Loop<'_, A, I, ROWS, PLANES, SHARE>
{
    #[inline(always)]
    fn run<L: Lanes<A>, const VECTORS: usize>(mut self, lanes: L) {
        let Pass { columns, stride, .. } = self.pass;
        // Checking each row of each tile instead takes a quarter longer, from L1 and from memory alike.
        let rows = self.pass.terms.saturating_mul(ROWS).saturating_mul(self.pass.rounds);
        assert!(columns >= L::LEN);
        assert!(rows == 0 || (rows - 1).saturating_mul(stride).saturating_add(columns) <= self.samples.len());
        // A load that straddles two cache lines costs two, so long rows start their tiles on a vector's boundary.
        let aligns = SHARE == 0 && stride.is_multiple_of(L::LEN) && columns >= 64 * L::LEN;
        let head = if aligns {
            (self.samples.as_ptr().addr() / size_of::<I>().max(1)).wrapping_neg() % L::LEN
        } else {
            0
        };

        for round in 0..self.pass.rounds {
            let (row, mut column) = (round * self.pass.terms * ROWS, head);
            macro_rules! tiles {
                ($vectors:expr, $unrolled:literal) => {
                    while columns - column >= $vectors * L::LEN {
                        self.tile::<L, { $vectors }, $unrolled>(lanes, row, column, None);
                        column += $vectors * L::LEN;
                    }
                };
            }
            if const { size_of::<I>() * L::LEN == LINE && ROWS == 4 && PLANES == 1 && SHARE == 0 }
                && self.pass.unrolled
                && self.pass.terms == 4
            {
                tiles!(16, true);
            }
            tiles!(VECTORS, false);
            if const { size_of::<I>() == size_of::<A>() && VECTORS > 3 && ROWS == 4 && PLANES == 1 && SHARE == 0 }
            {
                tiles!(3, false);
            }
            // The ends take vectors that overlap their neighbours, and store only the lanes that are new.
            let tail = column..columns;
            let (mut left, mut next) = if tail.is_empty() { (0..head, 0..0) } else { (tail, 0..head) };
            while const { L::LEN > 1 } && !left.is_empty() {
                let start = left.start.min(columns - L::LEN);
                let taken = left.start - start..L::LEN.min(left.end - start);
                left.start = start + taken.end;
                self.tile::<L, 1, false>(lanes, row, start, (taken.len() < L::LEN).then_some(taken));
                if left.is_empty() {
                    left = std::mem::take(&mut next);
                }
            }
            self.pass.onto = Some(self.pass.to);
        }
    }

    #[inline(always)]
    fn tile<L: Lanes<A>, const VECTORS: usize, const UNROLLED: bool>(
        &mut self,
        lanes: L,
        row: usize,
        column: usize,
        taken: Option<Range<usize>>,
    ) {
        let (Pass { terms, from, onto, to, pitch, .. }, width) = (self.pass, VECTORS * L::LEN);
        let mut sums = [[lanes.splat(A::zero()); VECTORS]; PLANES];
        // Runs `$step` on each sum and its vector of a level.
        macro_rules! with_level {
            ($level:expr, |$sum:ident, $values:ident| $step:expr) => {
                for plane in 0..PLANES {
                    let values = &mut self.levels[$level + plane * pitch + column..][..width];
                    for vector in 0..VECTORS {
                        let ($sum, $values) =
                            (&mut sums[plane][vector], &mut values[vector * L::LEN..][..L::LEN]);
                        $step;
                    }
                }
            };
        }
        if let Some(from) = from {
            with_level!(from, |sum, values| *sum = lanes.load(values));
        }
        if const { UNROLLED } {
            self.add_term(lanes, row, column, &mut sums);
            self.add_term(lanes, row + ROWS, column, &mut sums);
            self.add_term(lanes, row + 2 * ROWS, column, &mut sums);
            self.add_term(lanes, row + 3 * ROWS, column, &mut sums);
        } else {
            for term in 0..terms {
                self.add_term(lanes, row + term * ROWS, column, &mut sums);
            }
        }
        if let Some(onto) = onto {
            with_level!(onto, |sum, values| *sum = lanes.load(values) + *sum);
        }
        if let Some(taken) = &taken {
            with_level!(to, |sum, values| *sum = lanes.blend(taken, *sum, lanes.load(values)));
        }
        with_level!(to, |sum, values| lanes.store(*sum, values));
    }

    #[inline(always)]
    fn add_term<L: Lanes<A>, const VECTORS: usize>(
        &self,
        lanes: L,
        first: usize,
        column: usize,
        sums: &mut [[L::V; VECTORS]; PLANES],
    ) {
        let (zero, width) = (lanes.splat(A::zero()), VECTORS * L::LEN);
        let (mut term, mut weights, mut phase) = ([[zero; VECTORS]; PLANES], &[][..], [zero; 2]);
        for index in 0..ROWS {
            let row = first + index;
            let start = row * self.pass.stride + column;
            // SAFETY: `run` checked every row and column of the pass, and its tiles lie among them.
            let samples = unsafe { self.samples.get_unchecked(start..start + width) };
            // With one row at a time, or much arithmetic for each byte, the processor alone leaves memory idle.
            if const { L::LEN > 1 && (ROWS == 1 || PLANES == 2 || size_of::<I>() < size_of::<A>()) } {
                prefetch(samples, if ROWS == 1 { 2 * PAGE } else { 12 * LINE });
            }
            if const { SHARE > 0 } {
                let Weights { values, stride, .. } = self.pass.weights.expect("the pass is weighted");
                let start = row * stride + column / SHARE;
                weights = &values[start..start + width.div_ceil(SHARE)];
            }
            if const { PLANES == 2 } {
                let Complex { re, im } = self.pass.phases.unwrap_or_default()[row];
                phase = [lanes.splat(re), lanes.splat(im)];
            }
            for vector in 0..VECTORS {
                let mut x = I::load(lanes, &samples[vector * L::LEN..][..L::LEN]);
                if const { SHARE == 1 } {
                    x = x * lanes.load(&weights[vector * L::LEN..][..L::LEN]);
                } else if const { SHARE == 2 && VECTORS == 1 } {
                    x = x * lanes.gather(
                        #[inline(always)]
                        |lane| weights[lane / 2],
                    );
                } else if const { SHARE == 2 } {
                    let both = lanes.load(&weights[vector / 2 * L::LEN..][..L::LEN]);
                    let (first, second) = lanes.interleave(both, both);
                    x = x * if vector % 2 == 0 { first } else { second };
                }
                for plane in 0..PLANES {
                    let x = if const { PLANES == 2 } { x * phase[plane] } else { x };
                    term[plane][vector] = if index == 0 { x } else { term[plane][vector] + x };
                }
            }
        }
        for plane in 0..PLANES {
            for vector in 0..VECTORS {
                sums[plane][vector] = sums[plane][vector] + term[plane][vector];
            }
        }
    }
}
