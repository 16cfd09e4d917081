//! Views and conversions between number types, for generic code. Every test on a type folds to a constant.
//!
//! Those with such a test are not inlined by force. That would copy the test into every caller before it is folded, and
//! lengthen the build.

use std::any::{Any, TypeId};

use half::slice::HalfFloatSliceExt;
use half::{bf16, f16};
use num_complex::Complex;
use num_traits::Float;

/// Whether `A` and `B` are one type.
#[inline]
pub(crate) fn same<A: 'static, B: 'static>() -> bool {
    TypeId::of::<A>() == TypeId::of::<B>()
}

/// `value`, if `A` is `B`.
#[inline]
pub(crate) fn value<A: 'static, B: Copy + 'static>(value: A) -> Option<B> {
    (&value as &dyn Any).downcast_ref().copied()
}

/// `values`, if `A` is `B`. `Any` cannot hold a borrowed slice, but it can hold the identity function on one.
#[inline]
pub(crate) fn slice<A: 'static, B: 'static>(values: &[A]) -> Option<&[B]> {
    value::<fn(&[A]) -> &[A], fn(&[A]) -> &[B]>(|values| values).map(|identity| identity(values))
}

#[inline]
pub(crate) fn slice_mut<A: 'static, B: 'static>(values: &mut [A]) -> Option<&mut [B]> {
    value::<fn(&mut [A]) -> &mut [A], fn(&mut [A]) -> &mut [B]>(|values| values)
        .map(|identity| identity(values))
}

/// The real and imaginary parts, in turns.
#[inline(always)]
pub(crate) fn scalars<T>(values: &[Complex<T>]) -> &[T] {
    // SAFETY: `Complex<T>` is `repr(C)` with two `T` fields, so it has the layout of `[T; 2]`.
    unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), 2 * values.len()) }
}

#[inline(always)]
pub(crate) fn scalars_mut<T>(values: &mut [Complex<T>]) -> &mut [T] {
    // SAFETY: as in `scalars`, and the result holds the exclusive borrow.
    unsafe { std::slice::from_raw_parts_mut(values.as_mut_ptr().cast(), 2 * values.len()) }
}

#[inline(always)]
pub(crate) fn complex<T>(scalars: &[T]) -> &[Complex<T>] {
    // SAFETY: as in `scalars`; the division rounds down, so the result stays inside `scalars`.
    unsafe { std::slice::from_raw_parts(scalars.as_ptr().cast(), scalars.len() / 2) }
}

#[inline(always)]
pub(crate) fn complex_mut<T>(scalars: &mut [T]) -> &mut [Complex<T>] {
    // SAFETY: as in `complex`, and the result holds the exclusive borrow.
    unsafe { std::slice::from_raw_parts_mut(scalars.as_mut_ptr().cast(), scalars.len() / 2) }
}

/// Whether `T` holds more digits than f64, so that constants must not pass through one.
#[inline]
pub(crate) fn is_wide<T: Float + 'static>() -> bool {
    T::one() + from_f64(f64::EPSILON / 4.0) != T::one()
}

/// Whether `T` holds so few digits that a few roundings in f64 are lost on it.
#[inline]
pub(crate) fn is_narrow<T: Float + 'static>() -> bool {
    /// With 20 bits to spare, those roundings move a value by a few millionths of `T`'s own.
    const MARGIN: f64 = (1 << 20) as f64;
    T::one() + from_f64(f64::EPSILON * MARGIN) == T::one()
}

/// The `T` nearest to `x`. `half`'s own conversion from f64 rounds twice, and wrongly next to ties.
#[inline]
pub(crate) fn from_f64<T: Float + 'static>(x: f64) -> T {
    let rounded = if same::<T, f16>() {
        value(nearest_f16(x))
    } else if same::<T, bf16>() {
        value(nearest_bf16(x))
    } else {
        T::from(x)
    };
    rounded.unwrap_or_else(T::nan)
}

/// These two are long, and hundreds of places would inline them.
#[inline(never)]
fn nearest_f16(x: f64) -> f16 {
    f16::from_f32(round_to_odd(x))
}

#[inline(never)]
fn nearest_bf16(x: f64) -> bf16 {
    bf16::from_f32(round_to_odd(x))
}

/// `x` as an f32 whose last bit is set if digits were lost. Rounding that to fewer bits cannot meet a false tie.
#[inline]
fn round_to_odd(x: f64) -> f32 {
    let nearest = x as f32;
    if f64::from(nearest) == x || x.is_nan() {
        return nearest;
    }
    let toward_zero = nearest.to_bits() - u32::from(f64::from(nearest).abs() > x.abs());
    f32::from_bits(toward_zero | 1)
}

/// `x` as a `B`, rounded once. It passes through f64, unless the types are the same or it goes from f32 to 16 bits.
#[inline]
pub(crate) fn convert<A: Float + 'static, B: Float + 'static>(x: A) -> B {
    let direct = match value::<A, f32>(x) {
        Some(x) if same::<B, f16>() => value(f16::from_f32(x)),
        Some(x) if same::<B, bf16>() => value(bf16::from_f32(x)),
        _ => value(x),
    };
    direct.unwrap_or_else(|| from_f64(x.to_f64().unwrap_or(f64::NAN)))
}

#[inline(always)]
pub(crate) fn convert_complex<A: Float + 'static, B: Float + 'static>(z: Complex<A>) -> Complex<B> {
    Complex::new(convert(z.re), convert(z.im))
}

/// Converts each value. From f32 to the 16-bit floats, `half` has vector code that does it.
#[inline(always)]
pub(crate) fn convert_slice<A: Float + 'static, B: Float + 'static>(from: &[A], to: &mut [B]) {
    if let (Some(from), Some(to)) = (slice::<A, f32>(from), slice_mut::<B, f16>(to)) {
        return to.convert_from_f32_slice(from);
    }
    if let (Some(from), Some(to)) = (slice::<A, f32>(from), slice_mut::<B, bf16>(to)) {
        return to.convert_from_f32_slice(from);
    }
    for (to, &from) in to.iter_mut().zip(from) {
        *to = convert(from);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_that_half_misrounds_round_correctly() {
        assert_eq!(from_f64::<f16>(2047.4999999850988).to_bits(), 0x67ff);
        assert_eq!(from_f64::<f16>(1.0 + 2f64.powi(-11) + 2f64.powi(-30)).to_bits(), 0x3c01);
    }

    #[test]
    fn every_16_bit_tie_and_its_neighbours_round_to_nearest_even() {
        fn check<T: Float + 'static>(from_bits: fn(u16) -> T, infinity: u16) {
            let exact = |bits| from_bits(bits).to_f64().unwrap();
            for bits in 0..infinity {
                let step = if bits + 1 == infinity {
                    exact(bits) - exact(bits - 1)
                } else {
                    exact(bits + 1) - exact(bits)
                };
                let tie = exact(bits) + step / 2.0;
                for (x, expected) in
                    [(tie.next_down(), bits), (tie, bits + bits % 2), (tie.next_up(), bits + 1)]
                {
                    assert!(from_f64::<T>(x) == from_bits(expected), "{x}");
                    assert!(from_f64::<T>(-x) == -from_bits(expected), "-{x}");
                }
            }
            assert!(from_f64::<T>(1e300).is_infinite() && from_f64::<T>(1e-300).is_zero());
            assert!(from_f64::<T>(f64::NAN).is_nan());
        }
        check(f16::from_bits, f16::INFINITY.to_bits());
        check(bf16::from_bits, bf16::INFINITY.to_bits());
    }
}
