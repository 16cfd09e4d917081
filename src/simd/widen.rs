//! Loading samples as the wider float that they are added in. Every conversion is exact.

use fearless_simd::prelude::*;
use half::{bf16, f16};

use super::Lanes;
use crate::Scalar;

pub(crate) trait Widen<A>: Copy {
    /// `samples` has exactly `L::LEN` elements.
    fn load<L: Lanes<A>>(lanes: L, samples: &[Self]) -> L::V;
}

impl<A: Scalar> Widen<A> for A {
    #[inline(always)]
    fn load<L: Lanes<A>>(lanes: L, samples: &[A]) -> L::V {
        lanes.load(samples)
    }
}

impl Widen<f32> for f16 {
    #[inline(always)]
    fn load<L: Lanes<f32>>(lanes: L, samples: &[f16]) -> L::V {
        lanes.load_f16(samples)
    }
}

// The compiler turns each of these lane-by-lane loads into one widening load and one conversion.
macro_rules! widen {
    ($($sample:ty => $float:ty, $convert:expr;)*) => {$(
        impl Widen<$float> for $sample {
            #[inline(always)]
            fn load<L: Lanes<$float>>(lanes: L, samples: &[Self]) -> L::V {
                lanes.gather(#[inline(always)] |lane| $convert(samples[lane]))
            }
        }
    )*};
}

widen! {
    bf16 => f32, bf16_to_f32;
    i8 => f32, f32::from;
    i16 => f32, f32::from;
    f32 => f64, f64::from;
    i8 => f64, f64::from;
    i16 => f64, f64::from;
    i32 => f64, f64::from;
}

#[inline(always)]
fn bf16_to_f32(sample: bf16) -> f32 {
    f32::from_bits(u32::from(sample.to_bits()) << 16)
}

#[inline(always)]
pub(super) fn f16_vector<S: Simd>(simd: S, samples: &[f16]) -> S::f32s {
    #[cfg(target_arch = "x86_64")]
    match simd.level() {
        super::Level::Avx512(token) => return S::f32s::from_slice(simd, &x86::avx512(token, bits(samples))),
        super::Level::Avx2(token) => return S::f32s::from_slice(simd, &x86::avx2(token, bits(samples))),
        _ => {}
    }
    #[cfg(target_arch = "aarch64")]
    if let Some(token) = simd.level().as_neon() {
        return S::f32s::from_slice(simd, &neon(token, bits(samples)));
    }
    // Without a conversion instruction: move the fields into place and correct the exponent.
    let half = S::u32s::from_fn(
        simd,
        #[inline(always)]
        |lane| u32::from(samples[lane].to_bits()),
    );
    let exponent = half & 0x7c00;
    let normal = ((half & 0x7fff) << 13) + (112 << 23);
    let special = normal + (112 << 23);
    // A subnormal is 2^-14 less than the number with the same fraction and the smallest normal exponent.
    let subnormal = (S::f32s::from_bits(normal + (1 << 23)) - f16::MIN_POSITIVE.to_f32_const()).to_bits();
    let magnitude = exponent.simd_eq(0).select(subnormal, exponent.simd_eq(0x7c00).select(special, normal));
    S::f32s::from_bits(magnitude | ((half & 0x8000) << 16))
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
fn bits<const N: usize>(samples: &[f16]) -> &[u16; N] {
    half::slice::HalfFloatSliceExt::reinterpret_cast(samples).try_into().expect("one sample for each lane")
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_mm256_cvtph_ps, _mm512_cvtph_ps};

    use fearless_simd::prelude::*;
    use fearless_simd::{f32x8, f32x16, kernel, u16x8, u16x16};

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
