//! What a band's plan keeps.

use std::sync::Arc;

use num_complex::Complex;

use super::decimator::Decimator;
use super::transform::PointTransform;
use crate::backend::Workbench;
use crate::base::angle::Angle;
use crate::base::cast;
use crate::base::error::Error;
use crate::base::heap::Heap;
use crate::base::memory::Buffer;
use crate::base::options::Norm;
use crate::base::scalar::Scalar;
use crate::base::shape::Shape;
use crate::base::simd::{SplitZero, Unit};
use crate::engine::compress::round_weights;
use crate::engine::recipe::{BandRecipe, Settings, middle_output};
use crate::engine::spectrum::{Finish, Scale, Spectrum, Task};

pub(crate) struct Band<U: Unit> {
    pub unit: U,
    pub shape: Shape,
    pub recipe: BandRecipe,
    pub zero: SplitZero<U::Float>,
    pub threads: usize,
    /// The tone of output k is `first + k * spacing`.
    pub(super) first: Angle,
    pub(super) spacing: Angle,
    /// The tone of the middle output, which the decimator moves to 0.
    centre: Angle,
    pub(super) window: Option<Buffer<U::Float>>,
    pub(super) decimator: Decimator<U>,
    pub(super) transform: PointTransform<U>,
    pub(super) scale: Scale<U::Float>,
    /// `None` until it is tuned.
    fft: Option<Arc<dyn Spectrum<U::Float, U::Float>>>,
}

impl<A: Scalar, U: Unit<Float = A>> Band<U> {
    /// It must be [tuned](Self::tune) before use.
    pub fn new(
        heap: Heap<'_>,
        unit: U,
        settings: &Settings<'_>,
        norm: Norm,
        recipe: BandRecipe,
    ) -> Result<Self, Error> {
        let Settings { shape, direction, .. } = *settings;
        let first = Angle::of_bins(shape.offset, shape.len, direction);
        let spacing = Angle::of_bins(shape.step.unwrap_or_default(), shape.len, direction);
        let centre = first.plus(spacing.times(middle_output(&shape) as i128));
        let mut window = settings.window.map(|window| heap.buffer(window.len())).transpose()?;
        if let (Some(weights), Some(rounded)) = (settings.window, &mut window) {
            round_weights(weights, rounded)?;
        }
        Ok(Self {
            unit,
            shape,
            recipe,
            zero: SplitZero::new(settings.zero),
            threads: settings.threads,
            first,
            spacing,
            centre,
            window,
            decimator: Decimator::new(heap, unit, recipe.spline, centre, recipe.segment_len)?,
            transform: PointTransform::new(heap, unit, &recipe, shape.bins)?,
            scale: Scale::new(shape.len, direction, norm),
            fft: None,
        })
    }

    /// Fills the transform's tables. `fft` has the recipe's length.
    pub fn tune(&mut self, fft: Arc<dyn Spectrum<A, A>>) -> Result<(), Error> {
        self.fft = Some(fft);
        let mut fft = self.fft()?;

        // Each angle below is the one after half a sample. One FFT has no chirp.
        let spline = self.recipe.spline;
        let of_a_row = self.spacing.times(spline.factor as i128);
        let chirp_rate = if self.recipe.comb.is_some() { Angle::default() } else { of_a_row };
        let chirp = |n: usize| chirp_rate.times((n as i128).pow(2));
        if let PointTransform::ChirpZ(chirp_z) = &mut self.transform {
            let values = &mut Buffer::new(self.recipe.fft_len)?;
            let dft = &mut |input: &mut [Complex<A>], output: &mut [Complex<A>]| {
                fft.finish(cast::scalars_mut(input), output)
            };
            chirp_z.tune(&|n| chirp(n).point(1), &mut Workbench { values, spectrum: &mut [], dft })?;
        }
        let factors = self.transform.factors();

        // Each point gets the tone of the first output at its row's time. The decimator has applied the middle output's
        // since the start of the block, which is taken off again.
        for (point, factor) in factors.of_inputs.iter_mut().enumerate() {
            let halves = |rows: usize| 2 * (rows * spline.factor) as i128;
            let applied_rows = if spline.decimates() { point % self.decimator.block_rows } else { 0 };
            let tone = self.first.times(halves(point)).plus(self.centre.times(-halves(applied_rows)));
            *factor = chirp(point).plus(tone).point(1);
        }

        // A point stands for the time at the middle of its spline. That is this many half samples before its row.
        let lag = 2 * spline.history() as i128 - (spline.len() as i128 - 1);
        if spline.decimates() {
            let middle = middle_output(&self.shape) as i128;
            for (output, factor) in factors.of_outputs[..self.shape.bins].iter_mut().enumerate() {
                let from_centre = output as i128 - middle;
                let boost = spline.factor as f64 / spline.response(from_centre as f64 * self.spacing.pace());
                let phase = chirp(output).plus(self.spacing.times(-from_centre * lag)).at(1);
                *factor = cast::convert_complex(phase * boost);
            }
        }
        Ok(())
    }

    /// The working memory of the FFT.
    pub(super) fn fft(&self) -> Result<Box<dyn Finish<A, A>>, Error> {
        self.fft.clone().expect("the band has been tuned").workspace(Task::Record)
    }
}
