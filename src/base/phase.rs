//! Points on the unit circle, rounded once.
//!
//! Angles are 128-bit fractions of a turn, so multiples wrap exactly and never drift. Sine and cosine are summed
//! in the same fixed point, which serves types wider than f64 and depends on no platform's maths library.

use std::ops::{Neg, Range};

use num_complex::Complex;

use crate::base::cast;
use crate::base::options::Direction;
use crate::base::scalar::Scalar;

/// An angle, whose multiples are wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// The magnitude in turns, times 2^128, rounded down.
    turns: u128,
    negative: bool,
}

impl Step {
    /// `cycles / period` turns, with the sign of the direction's exponent. `cycles` is finite.
    pub fn new(cycles: f64, period: usize, direction: Direction) -> Self {
        let (mantissa, exponent, sign) = num_traits::Float::integer_decode(cycles);
        let period = period as u128;
        // The magnitude is `mantissa * 2^shift / period`. A shift below zero drops bits that are too small to count.
        let shift = i32::from(exponent) + 128;
        let numerator = u128::from(mantissa).checked_shr(shift.min(0).unsigned_abs()).unwrap_or(0);
        // Long division, a bit for each step of the shift. Whole turns fall off the top.
        let mut turns = numerator / period;
        let mut remainder = numerator % period;
        for _ in 0..shift {
            let bit = 2 * remainder >= period;
            turns = (turns << 1) | u128::from(bit);
            remainder = 2 * remainder - if bit { period } else { 0 };
        }
        let negative = (sign < 0) != (direction == Direction::Forward);
        Self { turns, negative }
    }

    /// Of so many turns, times 2^128.
    pub fn of_turns(turns: u128) -> Self {
        Self { turns, negative: false }
    }

    /// The turns from -1/2 to 1/2, times 2^128.
    pub fn signed_turns(self) -> i128 {
        if self.negative { (self.turns as i128).wrapping_neg() } else { self.turns as i128 }
    }

    /// The angle of the first `period`-th root of unity.
    pub fn root(period: usize, direction: Direction) -> Self {
        Self::new(1.0, period, direction)
    }

    /// `exp(i * n * angle)`.
    #[inline]
    pub fn times<T: Scalar>(self, n: usize) -> Complex<T> {
        self.at(n as u64)
    }

    /// The same, for a time that may be more than memory holds.
    #[inline(never)]
    pub fn at<T: Scalar>(self, n: u64) -> Complex<T> {
        let terms = if cast::is_wide::<T>() { WIDE_TERMS } else { F64_TERMS };
        self.point(n, terms, to_float)
    }

    /// The same, with each part in two floats.
    #[inline(never)]
    fn split(self, n: usize) -> Complex<Split> {
        self.point(n as u64, F64_TERMS, Split::of)
    }

    /// The same, by so many `terms` of each series. `convert` gets the size of each part in fixed point.
    fn point<T: Copy + Neg<Output = T>>(
        self,
        n: u64,
        terms: usize,
        convert: impl Fn(u128) -> T,
    ) -> Complex<T> {
        let turns = self.turns.wrapping_mul(u128::from(n));
        let nearest_quarter = turns.wrapping_add(QUARTER_TURN / 2) / QUARTER_TURN;
        let rest = turns.wrapping_sub(nearest_quarter * QUARTER_TURN) as i128;
        // The product falls up to `n` units below the truth. Within that of a quarter turn it is one, exactly.
        let rest = if rest.unsigned_abs() <= u128::from(n) { 0 } else { rest };
        let (cos, sin) = cos_sin(rest.unsigned_abs(), terms);
        let cos = convert(cos);
        let sin = if rest < 0 { -convert(sin) } else { convert(sin) };
        let by_quarter = [(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)];
        let (re, im) = by_quarter[nearest_quarter as usize];
        Complex::new(re, if self.negative { -im } else { im })
    }

    /// `times(n * stride)` for each n below `count`. `R` is the type that they will in the end be rounded to.
    ///
    /// If that is narrow, a long table is made of products of two points: one for the start of each run, and one for the
    /// place within it. A product is good to a few roundings of f64, and ten times as fast.
    #[inline(never)]
    pub fn multiples<T: Scalar, R: Scalar>(
        self,
        stride: usize,
        count: usize,
    ) -> impl ExactSizeIterator<Item = Complex<T>> {
        /// Points in a run. Decides the bits.
        const RUN: usize = 32;
        /// The points of one run must be made first, which does not pay for a table of a few runs. Decides the bits.
        const FEW: usize = 4 * RUN;

        let by_products = count > FEW && cast::is_narrow::<R>();
        let within_run: [Complex<f64>; RUN] =
            std::array::from_fn(|n| if by_products { self.times(n * stride) } else { Complex::default() });
        let mut run_start = Complex::default();
        (0..count).map(move |n| {
            if !by_products {
                return self.times(n * stride);
            }
            if n % RUN == 0 {
                run_start = self.times::<f64>(n * stride);
            }
            cast::convert_complex(run_start * within_run[n % RUN])
        })
    }

    /// Visits `times(n)` for each n below `count`, a run of them at a time.
    ///
    /// Each is a product of two points, as in [`multiples`](Self::multiples), but is rounded only once. So it is as good
    /// as that of `times`, and twenty times as fast.
    #[inline(never)]
    pub fn for_each_run(self, count: usize, mut visit: impl FnMut(Range<usize>, &[Complex<f64>])) {
        /// The most points in a run. They take 12 KiB of the stack.
        const LONGEST_RUN: usize = 256;

        let run = count.isqrt().clamp(1, LONGEST_RUN);
        let within_run: [Complex<Split>; LONGEST_RUN] =
            std::array::from_fn(|n| if n < run { self.split(n) } else { Complex::default() });
        let mut points = [Complex::default(); LONGEST_RUN];
        for start in (0..count).step_by(run) {
            let places = start..count.min(start + run);
            let points = &mut points[..places.len()];
            let run_start = self.split(start);
            for (point, &within) in points.iter_mut().zip(&within_run) {
                *point = Split::product(run_start, within);
            }
            visit(places, points);
        }
    }
}

/// A part of a point, as a sum of two floats. The high one is a multiple of 2^-26, so f64 holds their products exactly,
/// and sums of two of those. This is Dekker's way to multiply without rounding.
#[derive(Clone, Copy, Default)]
struct Split {
    high: f64,
    low: f64,
}

impl Split {
    fn of(fixed: u128) -> Self {
        const LOW_BITS: u128 = (ONE >> 26) - 1;
        Self { high: to_float(fixed & !LOW_BITS), low: to_float(fixed & LOW_BITS) }
    }

    /// Only the last addition rounds by more than about 2^-78.
    #[inline(always)]
    fn product(a: Complex<Self>, b: Complex<Self>) -> Complex<f64> {
        let high = |point: Complex<Self>| Complex::new(point.re.high, point.im.high);
        let low = |point: Complex<Self>| Complex::new(point.re.low, point.im.low);
        let rest = low(a) * high(b) + (high(a) + low(a)) * low(b);
        high(a) * high(b) + rest
    }
}

impl Neg for Split {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

const QUARTER_TURN: u128 = 1 << 126;

/// Terms of each series for f64 and narrower types. The first that is left out is at most (π/4)^20 / 20!, or 3e-21.
/// Decides the bits.
const F64_TERMS: usize = 10;
/// The same for wider types: (π/4)^32 / 32! is below the fixed point's last bit.
const WIDE_TERMS: usize = 16;

/// Fixed-point 1. The spare bit above it lets a cosine be exactly 1.
const ONE: u128 = 1 << 127;
/// π/4, times 2^128.
const QUARTER_PI: u128 = 0xc90f_daa2_2168_c234_c4c6_628b_80dc_1cd1;

const INVERSE_FACTORIALS: [u128; 2 * WIDE_TERMS] = {
    let mut table = [ONE; 2 * WIDE_TERMS];
    let mut n = 1;
    while n < table.len() {
        table[n] = table[n - 1] / n as u128;
        n += 1;
    }
    table
};

/// `a * b / 2^128`, too low by at most two units.
#[inline(always)]
fn multiply(a: u128, b: u128) -> u128 {
    let high = |x: u128| x >> 64;
    let low = |x: u128| x & u128::from(u64::MAX);
    high(a) * high(b) + high(high(a) * low(b)) + high(low(a) * high(b))
}

/// Cosine and sine of at most an eighth of a turn, by `terms` terms of each Taylor series.
fn cos_sin(turns: u128, terms: usize) -> (u128, u128) {
    let radians = multiply(turns.saturating_mul(8), QUARTER_PI);
    let square = multiply(radians, radians);
    let mut cos = 0;
    let mut sin_over_radians = 0;
    for term in (0..terms).rev() {
        cos = INVERSE_FACTORIALS[2 * term] - multiply(square, cos);
        sin_over_radians = INVERSE_FACTORIALS[2 * term + 1] - multiply(square, sin_over_radians);
    }
    (cos, multiply(radians, sin_over_radians))
}

fn to_float<T: Scalar>(fixed: u128) -> T {
    /// A wide type gets the 128 bits in three pieces, each of which f64 holds exactly.
    const PIECE_BITS: u32 = 43;
    const PIECE: u128 = (1 << PIECE_BITS) - 1;

    let bits = |mask: u128| cast::from_f64::<T>((fixed & mask) as f64 / ONE as f64);
    if cast::is_wide::<T>() {
        bits(PIECE) + bits(PIECE << PIECE_BITS) + bits(PIECE << (2 * PIECE_BITS))
    } else {
        bits(u128::MAX)
    }
}

#[cfg(test)]
mod tests {
    use twofloat::TwoFloat;

    use super::*;

    #[test]
    fn quarter_turns_are_exact() {
        let step = Step::root(12, Direction::Forward);
        let points = [0, 3, 6, 9, 12_000_000_003].map(|n| step.times::<f64>(n)).map(|z| (z.re, z.im));
        assert_eq!(points, [(1.0, 0.0), (0.0, -1.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]);
    }

    #[test]
    fn known_angles_are_correctly_rounded() {
        let step = Step::root(24, Direction::Inverse);
        assert_eq!(step.times::<f64>(2), Complex::new(0.75f64.sqrt(), 0.5));
        assert_eq!(step.times::<f64>(9), Complex::new(-(0.5f64.sqrt()), 0.5f64.sqrt()));
    }

    #[test]
    fn wide_types_get_all_their_digits() {
        // cos and sin of 2π/7 to 32 digits, from mpmath.
        let z = Step::root(7, Direction::Inverse).times::<TwoFloat>(1);
        assert!((z.re - TwoFloat::new_add(0.6234898018587335, 4.716099920540896e-17)).abs() < 2e-32);
        assert!((z.im - TwoFloat::new_add(0.7818314824680298, 5.074320362582868e-18)).abs() < 2e-32);
    }

    #[test]
    fn runs_hold_every_point_rounded_once() {
        for (count, cycles) in [(1, 0.3), (17, -2.6), (1000, 1.0), (70_001, 12_345.678)] {
            let step = Step::new(cycles, count, Direction::Forward);
            let mut next = 0;
            step.for_each_run(count, |places, points| {
                assert_eq!(places, next..next + points.len());
                next = places.end;
                for (n, point) in places.zip(points) {
                    let exact = step.times::<TwoFloat>(n);
                    for (part, exact) in [(point.re, exact.re), (point.im, exact.im)] {
                        // The series of `F64_TERMS` leave out that much.
                        assert!((exact - part).abs() <= exact.lo().abs() + 2e-20, "{n} of {count}");
                    }
                }
            });
            assert_eq!(next, count);
        }
    }

    #[test]
    fn huge_and_tiny_steps_reduce_exactly() {
        // 2^1000 leaves 1 when divided by 3.
        let huge = Step::new(-(2f64.powi(1000)), 3, Direction::Forward);
        assert_eq!(huge.times::<f64>(1), Complex::new(-0.5, 0.75f64.sqrt()));
        let tiny = Step::new(f64::MIN_POSITIVE, 5, Direction::Forward);
        assert_eq!(tiny.times::<f64>(4), Complex::new(1.0, 0.0));
    }
}
