//! Loads and stores of the first lanes of a vector: one instruction where there is a fast one, and a copy elsewhere.
//!
//! Hundreds of loops inline these. So they tell the instruction set by the size of its vectors, which is a constant, and each
//! loop is given only its own branch.

use fearless_simd::{Simd, SimdFloatElement};

use super::lanes::MOST_LANES;

/// A mask of the bytes of `values`, as far as a vector of AVX-512 has them.
#[cfg(target_arch = "x86_64")]
#[inline]
fn byte_mask<A>(values: &[A]) -> u64 {
    let bytes = size_of_val(values);
    if bytes < 64 { (1 << bytes) - 1 } else { u64::MAX }
}

/// `values`, and zeros after them.
#[inline(always)]
pub(super) fn load<A: SimdFloatElement, S: Simd>(_: S, values: &[A]) -> [A; MOST_LANES] {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::*;

        if const { size_of::<S::u32s>() == 64 } {
            let mut whole = [A::from(0_u8); MOST_LANES];
            // SAFETY: only the token of AVX-512 has vectors of this size. The mask lets only the bytes of `values` be
            // read, and `whole` is 16 floats, so it has room for a vector.
            unsafe {
                let vector = _mm512_maskz_loadu_epi8(byte_mask(values), values.as_ptr().cast());
                _mm512_storeu_epi8(whole.as_mut_ptr().cast(), vector);
            }
            return whole;
        } else if const { size_of::<S::u32s>() == 32 } {
            let mut whole = [A::from(0_u8); MOST_LANES];
            let words = (size_of_val(values) / size_of::<f32>()).min(8) as i32;
            // SAFETY: likewise for AVX2, whose mask is of words.
            unsafe {
                let mask =
                    _mm256_cmpgt_epi32(_mm256_set1_epi32(words), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
                _mm256_storeu_ps(whole.as_mut_ptr().cast(), _mm256_maskload_ps(values.as_ptr().cast(), mask));
            }
            return whole;
        }
    }
    padded(values, A::from(0_u8))
}

/// Fills `values` with the first lanes of `vector`, which has more.
#[inline(always)]
pub(super) fn store<A: SimdFloatElement, S: Simd>(_: S, vector: &[A], values: &mut [A]) {
    assert!(values.len() < vector.len() && size_of_val(vector) == size_of::<S::u32s>());
    #[cfg(target_arch = "x86_64")]
    if const { size_of::<S::u32s>() == 64 } {
        use std::arch::x86_64::{_mm512_loadu_epi8, _mm512_mask_storeu_epi8};
        // SAFETY: only the token of AVX-512 has vectors of this size, and `vector` is one. The mask lets only the bytes of
        // `values` be written.
        return unsafe {
            let vector = _mm512_loadu_epi8(vector.as_ptr().cast());
            _mm512_mask_storeu_epi8(values.as_mut_ptr().cast(), byte_mask(values), vector)
        };
    }
    // Pieces of a fixed size, so that no library call is made.
    // SAFETY: the vector is longer, as was just checked.
    unsafe {
        // Only 32-bit x86 comes here with so many lanes.
        if const { size_of::<S::u32s>() == 64 } {
            copy_piece::<A, 8>(vector, values);
        }
        copy_piece::<A, 4>(vector, values);
        copy_piece::<A, 2>(vector, values);
        copy_piece::<A, 1>(vector, values);
    }
}

/// Copies `PIECE` values after those of the larger pieces, if that power of two is a part of the length of `to`.
///
/// # Safety
/// `from` is longer than `to`.
#[inline(always)]
unsafe fn copy_piece<A, const PIECE: usize>(from: &[A], to: &mut [A]) {
    if PIECE < from.len() && to.len() & PIECE != 0 {
        let at = to.len() & !(2 * PIECE - 1);
        // SAFETY: the piece ends within `to`, and so within `from`.
        unsafe {
            let piece = from.as_ptr().add(at).cast::<[A; PIECE]>().read();
            to.as_mut_ptr().add(at).cast::<[A; PIECE]>().write(piece);
        }
    }
}

/// `values`, and `filler` after them.
#[inline(never)]
fn padded<T: Copy>(values: &[T], filler: T) -> [T; MOST_LANES] {
    let mut whole = [filler; MOST_LANES];
    whole[..values.len()].copy_from_slice(values);
    whole
}
