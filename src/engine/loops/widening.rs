//! The loop that copies samples as the floats that they are added in, for whoever keeps them beyond a call or reads
//! them many times.

use half::{bf16, f16};

use crate::base::cast;
use crate::base::memory::prefetch;
use crate::base::sample::{Samples, Visit};
use crate::base::scalar::Scalar;
use crate::base::simd::{Kernel, Lanes, Level, Single, Source, SplitZero, Unit, Vectors};

/// Fills `to` with the first of the samples, less `zero` if they are unsigned.
#[inline(never)]
pub(crate) fn copy<U: Unit>(
    unit: U,
    samples: Samples<'_, U::Float>,
    zero: SplitZero<U::Float>,
    to: &mut [U::Float],
) {
    samples.visit(zero, OnUnit { unit, to });
}

/// Converts floats that are known only by their type. That is vector code from the 16-bit floats to f32.
pub(crate) fn widen<T: Scalar, A: Scalar>(from: &[T], to: &mut [A]) {
    let samples =
        cast::slice::<T, f16>(from).map(Samples::F16).or(cast::slice::<T, bf16>(from).map(Samples::Bf16));
    match (samples, cast::slice_mut::<A, f32>(to)) {
        (Some(samples), Some(to)) => widen_to_f32(samples, to),
        _ => cast::convert_slice(from, to),
    }
}

#[inline(never)]
fn widen_to_f32(samples: Samples<'_, f32>, to: &mut [f32]) {
    copy(Vectors::<f32>::new(Level::new()), samples, SplitZero::new(0.0), to);
}

/// Waits for the samples' type.
struct OnUnit<'a, U: Unit> {
    unit: U,
    to: &'a mut [U::Float],
}

impl<U: Unit> Visit<U::Float> for OnUnit<'_, U> {
    type Output = ();

    #[inline(always)]
    fn visit<S: Source<U::Float>>(self, samples: S) {
        let widening = Widening { samples, to: self.to };
        // The tests spare the compiler the loops that could never run.
        if const { S::IS_TAKEN && U::HAS_VECTORS } {
            self.unit.run(widening);
        } else if const { !S::IS_NARROW || U::HAS_VECTORS } {
            widening.run(Single);
        } else {
            unreachable!("only f32 and f64 take samples of other types");
        }
    }
}

struct Widening<'a, A, S> {
    samples: S,
    to: &'a mut [A],
}

impl<A: Scalar, S: Source<A>> Kernel<A> for Widening<'_, A, S> {
    #[inline(always)]
    fn run<L: Lanes<A>>(self, lanes: L) {
        let Self { samples, to } = self;
        let len = to.len();
        assert!(len <= samples.items().len());
        if len < L::LEN {
            for (at, to) in to.iter_mut().enumerate() {
                // SAFETY: there are as many samples.
                *to = unsafe { samples.load(Single, at) };
            }
            return;
        }
        // SAFETY: each vector lies within both slices. The last may overlap the one before.
        unsafe {
            for vector in 0..len / L::LEN {
                let at = vector * L::LEN;
                // The next samples, which would else wait until these have been added. That saves a third.
                if const { L::LEN > 1 } {
                    prefetch(samples.items(), at + len);
                }
                lanes.write(samples.load(lanes, at), to.as_mut_ptr().add(at));
            }
            lanes.write(samples.load(lanes, len - L::LEN), to.as_mut_ptr().add(len - L::LEN));
        }
    }
}
