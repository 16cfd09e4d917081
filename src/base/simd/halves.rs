//! Converting between the 16-bit floats and f32 in vectors.

use fearless_simd::Level;
use fearless_simd::prelude::*;
use half::{bf16, f16};

use super::dispatcher::dispatch;

#[inline(always)]
pub(super) fn to_f32<S: Simd>(simd: S, samples: &[f16]) -> S::f32s {
    #[cfg(target_arch = "x86_64")]
    // The constant tests spare each loop the code of the other instruction sets.
    if const { size_of::<S::f32s>() == 64 } {
        let Level::Avx512(token) = simd.level() else { unreachable!() };
        return S::f32s::from_slice(simd, &x86::avx512(token, bits(samples)));
    } else if const { size_of::<S::f32s>() == 32 } {
        let Level::Avx2(token) = simd.level() else { unreachable!() };
        return S::f32s::from_slice(simd, &x86::avx2(token, bits(samples)));
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(token) = simd.level().as_neon() {
        return S::f32s::from_slice(simd, &neon(token, bits(samples)));
    }
    by_bits(simd, samples)
}

/// Rounds each value to the nearest f16. The slices are equally long.
#[inline(never)]
pub(crate) fn round_to_f16(from: &[f32], to: &mut [f16]) {
    // `half` has the same instructions, but makes a call for every eight values.
    #[cfg(target_arch = "x86_64")]
    let (from, to) = match Level::new().as_avx2() {
        Some(token) => x86::round_vectors(token, from, to),
        None => (from, to),
    };
    half::slice::HalfFloatSliceExt::convert_from_f32_slice(to, from);
}

/// The same for bf16, where the compiler can vectorise `half`'s own code.
#[inline(never)]
pub(crate) fn round_to_bf16(from: &[f32], to: &mut [bf16]) {
    dispatch!(Level::new(), _ => for (to, &from) in to.iter_mut().zip(from) {
        *to = bf16::from_f32(from);
    });
}

/// Without a conversion instruction: moves the fields into place, and corrects the exponent.
#[inline(always)]
fn by_bits<S: Simd>(simd: S, samples: &[f16]) -> S::f32s {
    const SIGN: u32 = 0x8000;
    const EXPONENT: u32 = 0x7c00;
    /// f32 has this many more bits of fraction.
    const FRACTION_SHIFT: u32 = 23 - 10;
    /// A step of 1 in f32's exponent.
    const DOUBLE: u32 = 1 << 23;
    /// The difference between the biases of the two exponents.
    const REBIAS: u32 = (127 - 15) * DOUBLE;

    let half = S::u32s::from_fn(
        simd,
        #[inline(always)]
        |lane| u32::from(samples[lane].to_bits()),
    );
    let exponent = half & EXPONENT;
    let normal = ((half & (SIGN - 1)) << FRACTION_SHIFT) + REBIAS;
    // Infinity and NaN have the highest exponent in either type.
    let special = normal + REBIAS;
    // A subnormal is 2^-14 less than the number with the same fraction and the smallest normal exponent.
    let subnormal = (S::f32s::from_bits(normal + DOUBLE) - f16::MIN_POSITIVE.to_f32_const()).to_bits();
    let magnitude = exponent.simd_eq(EXPONENT).select(special, normal);
    let magnitude = exponent.simd_eq(0).select(subnormal, magnitude);
    S::f32s::from_bits(magnitude | ((half & SIGN) << 16))
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn bits<const N: usize>(samples: &[f16]) -> &[u16; N] {
    assert!(samples.len() == N);
    // SAFETY: `f16` is a transparent `u16`, and there are `N`. `half`'s own cast is not always inlined.
    unsafe { &*samples.as_ptr().cast() }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_MM_FROUND_TO_NEAREST_INT, _mm256_cvtph_ps, _mm256_cvtps_ph, _mm512_cvtph_ps};

    use fearless_simd::prelude::*;
    use fearless_simd::{f32x8, f32x16, kernel, u16x8, u16x16};
    use half::f16;
    use half::slice::HalfFloatSliceExt;

    kernel!(
        /// Returns the values that are left over, and their room.
        pub(super) fn round_vectors<'a>(
            token: Avx2,
            from: &'a [f32],
            to: &'a mut [f16],
        ) -> (&'a [f32], &'a mut [f16]) {
            let (vectors, rest) = from.as_chunks::<8>();
            let (whole, room) = to.split_at_mut(8 * vectors.len());
            for (to, vector) in whole.reinterpret_cast_mut().as_chunks_mut::<8>().0.iter_mut().zip(vectors) {
                let rounded =
                    _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(f32x8::load_array_ref(token, vector).into());
                *to = u16x8::simd_from(token, rounded).into();
            }
            (rest, room)
        }
    );

    kernel!(
        #[inline(always)]
        pub(super) fn avx2(token: Avx2, bits: &[u16; 8]) -> [f32; 8] {
            f32x8::simd_from(token, _mm256_cvtph_ps(u16x8::load_array_ref(token, bits).into())).into()
        }
    );

    kernel!(
        #[inline(always)]
        pub(super) fn avx512(token: Avx512, bits: &[u16; 16]) -> [f32; 16] {
            f32x16::simd_from(token, _mm512_cvtph_ps(u16x16::load_array_ref(token, bits).into())).into()
        }
    );
}

/// The intrinsic for this instruction is newer than the minimum Rust version.
#[cfg(target_arch = "aarch64")]
#[inline(always)]
fn neon(token: fearless_simd::aarch64::Neon, bits: &[u16; 4]) -> [f32; 4] {
    let packed =
        u64::from(bits[0]) | u64::from(bits[1]) << 16 | u64::from(bits[2]) << 32 | u64::from(bits[3]) << 48;
    let floats: std::arch::aarch64::float32x4_t;
    // SAFETY: the token proves NEON, of which FCVTL is a part, and the instruction touches only these two registers.
    unsafe {
        std::arch::asm!(
            "fcvtl {floats:v}.4s, {packed:v}.4h",
            floats = lateout(vreg) floats,
            packed = in(vreg) packed,
            options(pure, nomem, nostack),
        );
    }
    fearless_simd::f32x4::simd_from(token, floats).into()
}
