//! From a segment's points to the outputs: by one FFT if those are among its bins, and else by a chirp-z transform.

use num_complex::Complex;
use num_traits::Zero;

use crate::backend::{ChirpZ, Factors, Operand, Workbench, multiply, whole_vectors};
use crate::base::error::Error;
use crate::base::heap::Heap;
use crate::base::memory::Buffer;
use crate::base::scalar::Scalar;
use crate::base::simd::Unit;
use crate::engine::recipe::{BandRecipe, Comb};

/// Either multiplies its inputs and its outputs by [`Factors`], which the caller fills in.
pub(super) enum PointTransform<U: Unit> {
    OneFft(OneFft<U>),
    ChirpZ(ChirpZ<U>),
}

pub(super) struct OneFft<U: Unit> {
    unit: U,
    comb: Comb,
    /// Both are padded to whole vectors.
    before: Buffer<Complex<U::Float>>,
    after: Buffer<Complex<U::Float>>,
}

impl<A: Scalar, U: Unit<Float = A>> PointTransform<U> {
    pub fn new(heap: Heap<'_>, unit: U, recipe: &BandRecipe, outputs: usize) -> Result<Self, Error> {
        let inputs = recipe.points(recipe.segment_len);
        let Some(comb) = recipe.comb else {
            return Ok(Self::ChirpZ(ChirpZ::new(heap, unit, inputs, outputs, recipe.fft_len)?));
        };
        let before = heap.buffer(whole_vectors(inputs))?;
        let after = heap.buffer(whole_vectors(outputs))?;
        Ok(Self::OneFft(OneFft { unit, comb, before, after }))
    }

    pub fn factors(&mut self) -> Factors<'_, A> {
        match self {
            Self::OneFft(fft) => Factors { of_inputs: &mut fft.before, of_outputs: &mut fft.after },
            Self::ChirpZ(chirp_z) => chirp_z.factors(),
        }
    }

    /// Transforms the first `count` of the bench's values. The outputs take their place.
    pub fn run(&self, count: usize, bench: &mut Workbench<'_, A>) -> Result<(), Error> {
        match self {
            Self::OneFft(fft) => fft.run(count, bench),
            Self::ChirpZ(chirp_z) => chirp_z.transform(count, bench),
        }
    }
}

impl<A: Scalar, U: Unit<Float = A>> OneFft<U> {
    fn run(&self, count: usize, bench: &mut Workbench<'_, A>) -> Result<(), Error> {
        let period = self.comb.period;
        bench.values[count..].fill(Complex::zero());
        multiply(self.unit, Operand::InPlace, &self.before, &mut bench.values[..whole_vectors(count)]);

        // The spline may reach beyond one period. The tones repeat there.
        let (row, beyond) = bench.values.split_at_mut(period);
        for (at, &point) in beyond[..count.saturating_sub(period)].iter().enumerate() {
            row[at % period] = row[at % period] + point;
        }
        (bench.dft)(row, &mut bench.spectrum[..period])?;

        let outputs = &mut bench.values[..self.after.len()];
        for (output, bin) in outputs.iter_mut().zip(self.comb.bins()) {
            *output = bench.spectrum[bin];
        }
        multiply(self.unit, Operand::InPlace, &self.after, outputs);
        Ok(())
    }
}
