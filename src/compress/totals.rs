//! Additions that keep their rounding errors: groups into totals, and a long row into a short one.
//!
//! The loops are plain enough for the compiler to vectorise, for whichever instruction set they are inlined into.

use num_complex::Complex;

use crate::{Scalar, cast};

/// Adds `x` to the unevaluated sum `high + low`. `high` stays the nearest float to the whole.
#[inline(always)]
pub(crate) fn add_compensated<T: Scalar>(high: &mut T, low: &mut T, x: T) {
    let sum = *high + x;
    let from_x = sum - *high;
    let error = ((*high - (sum - from_x)) + (x - from_x)) + *low;
    let whole = sum + error;
    let rest = error - (whole - sum);
    // Around an infinity the error term is NaN, and the plain sum is the answer.
    (*high, *low) = if rest.is_finite() { (whole, rest) } else { (sum, T::zero()) };
}

/// Adds a row of values to totals in `B`: plainly if `B` is wider than `A`, else with compensation in `low`.
#[inline(always)]
fn accumulate<A: Scalar, B: Scalar>(totals: &mut [B], low: usize, values: impl ExactSizeIterator<Item = B>) {
    if cast::same::<A, B>() {
        let (high, low) = totals.split_at_mut(low);
        for ((high, low), x) in high.iter_mut().zip(low).zip(values) {
            add_compensated(high, low, x);
        }
    } else {
        for (total, x) in totals.iter_mut().zip(values) {
            *total = *total + x;
        }
    }
}

/// Rows of totals for each plane.
#[inline(always)]
pub(super) fn parts<A: Scalar, B: Scalar>() -> usize {
    1 + usize::from(cast::same::<A, B>())
}

/// Adds `columns` sums of a group to the totals, turned by the group's phase if there are two planes.
/// Planes, and the low parts of totals, are `pitch` apart.
#[inline(always)]
pub(super) fn add_group<A: Scalar, B: Scalar>(
    totals: &mut [B],
    sums: &[A],
    columns: usize,
    pitch: usize,
    phase: Option<Complex<B>>,
) {
    let plane = |start: usize| sums[start..][..columns].iter().map(|&sum| cast::convert::<A, B>(sum));
    let Some(phase) = phase else { return accumulate::<A, B>(totals, pitch, plane(0)) };
    let (real, imaginary) = totals.split_at_mut(parts::<A, B>() * pitch);
    accumulate::<A, B>(real, pitch, plane(0).zip(plane(pitch)).map(|(re, im)| re * phase.re - im * phase.im));
    accumulate::<A, B>(
        imaginary,
        pitch,
        plane(0).zip(plane(pitch)).map(|(re, im)| re * phase.im + im * phase.re),
    );
}

/// Writes finished columns to the long row: as they are, or with two planes, turned by their phases and interleaved.
#[inline(always)]
pub(super) fn write_row<X: Scalar, A: Scalar, B: Scalar>(
    sums: &[X],
    pitch: usize,
    phases: Option<&[Complex<B>]>,
    row: &mut [A],
) {
    let Some(phases) = phases else { return cast::convert_slice(sums, row) };
    for (((to, &re), &im), phase) in
        cast::complex_mut(row).iter_mut().zip(sums).zip(&sums[pitch..]).zip(phases)
    {
        let turned = Complex::new(cast::convert::<X, B>(re), cast::convert(im)) * *phase;
        *to = Complex::new(cast::convert(turned.re), cast::convert(turned.im));
    }
}

/// Adds the `copies` short rows of a long one into the first, by halves. `errors` is as long as the row, which
/// makes the additions compensated, or empty.
#[inline(always)]
pub(super) fn fold<A: Scalar>(row: &mut [A], errors: &mut [A], short: usize, mut copies: usize) {
    errors.fill(A::zero());
    while copies > 1 {
        let kept = copies.div_ceil(2);
        let (sums, upper) = row[..copies * short].split_at_mut(kept * short);
        if errors.is_empty() {
            for (sum, &x) in sums.iter_mut().zip(&*upper) {
                *sum = *sum + x;
            }
        } else {
            let (lows, upper_lows) = errors.split_at_mut(kept * short);
            for (((sum, low), &x), &x_low) in sums.iter_mut().zip(lows).zip(&*upper).zip(&*upper_lows) {
                *low = *low + x_low;
                add_compensated(sum, low, x);
            }
        }
        copies = kept;
    }
}

/// With an offset, a complex sample's two scalars each have a complex sum. Joins them as `first + i * second`.
#[inline(always)]
pub(super) fn join_parts<A: Scalar>(row: &mut [A]) {
    let sums = cast::complex_mut(row);
    for index in 0..sums.len() / 2 {
        let (first, second) = (sums[2 * index], sums[2 * index + 1]);
        sums[index] = Complex::new(first.re - second.im, first.im + second.re);
    }
}
