//! From the compressed signal to the output: transform each channel, scale, and round once.

use std::any::TypeId;
use std::sync::Arc;

use num_complex::Complex;

use crate::backend::{Backend, Portable, RealTransform, RustFft, Transform};
use crate::memory::{Buffer, LINE};
use crate::sample::Sums;
use crate::shape::Shape;
use crate::{Direction, Error, Norm, Scalar, cast};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    pub shape: Shape,
    pub direction: Direction,
    pub norm: Norm,
    pub sum_type: TypeId,
}

/// The fixed part of the transform for a plan with output `T`.
pub(crate) trait Spectrum<T>: Send + Sync {
    fn workspace(self: Arc<Self>) -> Result<Box<dyn Finish<T>>, Error>;
}

pub(crate) trait Finish<T>: Send + Sync {
    /// Overwrites `sums`. Writes `output`, whose length has been checked, only on success.
    fn finish(&mut self, sums: Sums<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error>;
}

pub(crate) type Planned<T> = Result<Arc<dyn Spectrum<T>>, Error>;

pub(crate) fn plan<T: Scalar>(spec: &Spec, backend: &impl Backend) -> Planned<T> {
    Ok(Arc::new(Stage::new(spec, backend, false)?))
}

pub(crate) fn plan_default<T: Scalar>(spec: &Spec) -> Planned<T> {
    if cast::same::<T, f64>() {
        Ok(Arc::new(Stage::new(spec, &RustFft::<f64>::new(), true)?))
    } else if cast::same::<T, f32>() || cast::same::<T, half::f16>() || cast::same::<T, half::bf16>() {
        Ok(Arc::new(Stage::new(spec, &RustFft::<f32>::new(), true)?))
    } else {
        plan(spec, &Portable::<T>::new())
    }
}

enum Kind<W> {
    Complex(Box<dyn Transform<W>>),
    /// Forward only; the inverse of a real signal is its conjugate.
    Real(RealTransform<W>),
}

/// The transform in the backend's type `W`.
struct Stage<W> {
    spec: Spec,
    kind: Kind<W>,
    scale: Scale<W>,
    /// Whether the backend may write to the caller's buffer: it cannot fail, and needs no alignment.
    built_in: bool,
}

impl<W: Scalar> Stage<W> {
    fn new(spec: &Spec, backend: &impl Backend<Scalar = W>, built_in: bool) -> Result<Self, Error> {
        let real =
            if spec.shape.compresses_to_complex() { None } else { backend.plan_real(spec.shape.bins)? };
        let kind = match real {
            Some(real) => Kind::Real(real),
            None => Kind::Complex(backend.plan(spec.shape.bins, spec.direction)?),
        };
        Ok(Self { spec: *spec, kind, scale: Scale::new(spec), built_in })
    }
}

impl<T: Scalar, W: Scalar> Spectrum<T> for Stage<W> {
    fn workspace(self: Arc<Self>) -> Result<Box<dyn Finish<T>>, Error> {
        let shape = self.spec.shape;
        let (input_len, produced, scratch_len) = match &self.kind {
            Kind::Complex(transform) => (2 * shape.bins, shape.bins, transform.scratch_len()),
            Kind::Real(transform) => (shape.bins, shape.output_len(), transform.scratch_len()),
        };
        let in_place = self.spec.sum_type == TypeId::of::<W>()
            && shape.channels == 1
            && input_len == shape.compressed_scalars();
        let direct =
            self.built_in && cast::same::<T, W>() && shape.channels == 1 && produced == shape.output_len();
        // An odd number of cache lines keeps the channels aligned, and out of each other's cache sets.
        let line = (LINE / size_of::<Complex<W>>().max(1)).max(1);
        let pitch = (produced.div_ceil(line) | 1) * line;
        Ok(Box::new(Workspace {
            input: Buffer::new(if in_place { 0 } else { input_len })?,
            spectra: Buffer::new(if direct { 0 } else { pitch.saturating_mul(shape.channels) })?,
            scratch: Buffer::new(scratch_len)?,
            produced,
            pitch,
            stage: self,
        }))
    }
}

struct Workspace<W> {
    stage: Arc<Stage<W>>,
    /// One channel, as the transform takes it. Empty if the sums are already that.
    input: Buffer<W>,
    /// Every channel's transform, `pitch` apart. Empty if the transform writes to the output.
    spectra: Buffer<Complex<W>>,
    scratch: Buffer<Complex<W>>,
    /// Values that the transform writes.
    produced: usize,
    pitch: usize,
}

impl<T: Scalar, W: Scalar> Finish<T> for Workspace<W> {
    fn finish(&mut self, sums: Sums<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error> {
        match sums {
            Sums::Own(sums) => self.run(sums, output),
            Sums::F32(sums) => self.run(sums, output),
        }
    }
}

impl<W: Scalar> Workspace<W> {
    #[inline]
    fn run<A: Scalar, T: Scalar>(&mut self, sums: &mut [A], output: &mut [Complex<T>]) -> Result<(), Error> {
        let (stage, shape) = (&*self.stage, &self.stage.spec.shape);
        for channel in 0..shape.channels {
            let input = if self.input.is_empty() {
                cast::slice_mut(sums).expect("the sums are in the backend's type")
            } else {
                gather(shape, sums, channel, &mut self.input);
                &mut *self.input
            };
            let spectrum = if self.spectra.is_empty() {
                cast::slice_mut(output).expect("the output is in the backend's type")
            } else {
                &mut self.spectra[channel * self.pitch..][..self.produced]
            };
            stage.transform(input, spectrum, &mut self.scratch)?;
        }
        if !self.spectra.is_empty() {
            scatter(shape.channels, &self.spectra, self.pitch, output);
        }
        Ok(())
    }
}

impl<W: Scalar> Stage<W> {
    #[inline]
    fn transform(
        &self,
        input: &mut [W],
        spectrum: &mut [Complex<W>],
        scratch: &mut [Complex<W>],
    ) -> Result<(), Error> {
        let shape = &self.spec.shape;
        match &self.kind {
            Kind::Complex(transform) => transform.process(cast::complex_mut(input), spectrum, scratch)?,
            Kind::Real(transform) => {
                transform.process(input, spectrum, scratch)?;
                if self.spec.direction == Direction::Inverse {
                    spectrum.iter_mut().for_each(|value| *value = value.conj());
                }
            }
        }
        if !shape.compresses_to_complex() {
            // The first and middle bins of a real signal are real, whatever the transform's rounding.
            spectrum[0].im = W::zero();
            if shape.bins.is_multiple_of(2) {
                spectrum[shape.bins / 2].im = W::zero();
            }
        }
        self.scale.apply(cast::scalars_mut(&mut spectrum[..shape.output_len()]));
        Ok(())
    }
}

/// Copies one channel out of the sums. `input` holds real or complex values; its length says which.
fn gather<A: Scalar, W: Scalar>(shape: &Shape, sums: &mut [A], channel: usize, input: &mut [W]) {
    if shape.compresses_to_complex() {
        let rows = cast::complex_mut(sums).chunks_exact(shape.channels);
        for (to, row) in cast::complex_mut(input).iter_mut().zip(rows) {
            *to = convert(row[channel]);
        }
    } else {
        for (to, row) in
            input.chunks_exact_mut(input.len() / shape.bins).zip(sums.chunks_exact(shape.channels))
        {
            to[0] = cast::convert(row[channel]);
            if let Some(imaginary) = to.get_mut(1) {
                *imaginary = W::zero();
            }
        }
    }
}

fn scatter<W: Scalar, T: Scalar>(
    channels: usize,
    spectra: &[Complex<W>],
    pitch: usize,
    output: &mut [Complex<T>],
) {
    if channels == 1 {
        return cast::convert_slice(cast::scalars(&spectra[..output.len()]), cast::scalars_mut(output));
    }
    for (bin, row) in output.chunks_exact_mut(channels).enumerate() {
        for (channel, to) in row.iter_mut().enumerate() {
            *to = convert(spectra[channel * pitch + bin]);
        }
    }
}

#[inline(always)]
fn convert<A: Scalar, B: Scalar>(value: Complex<A>) -> Complex<B> {
    Complex::new(cast::convert(value.re), cast::convert(value.im))
}

/// A norm's factor, in a form that costs one rounding.
enum Scale<W> {
    One,
    /// The factor in f64, where that is exact or much finer than `W`.
    Times(f64),
    Over(W),
}

impl<W: Scalar> Scale<W> {
    fn new(spec: &Spec) -> Self {
        let root = match (spec.norm, spec.direction) {
            (Norm::Backward, Direction::Inverse) | (Norm::Forward, Direction::Forward) => false,
            (Norm::Ortho, _) => true,
            _ => return Self::One,
        };
        let len = spec.shape.len;
        let narrow = W::one() + cast::from_f64(f64::EPSILON) == W::one();
        if narrow || (!root && len.is_power_of_two() && !cast::is_wide::<W>()) {
            Self::Times(1.0 / if root { (len as f64).sqrt() } else { len as f64 })
        } else {
            let len = W::from(len).unwrap_or_else(W::nan);
            Self::Over(if root { len.sqrt() } else { len })
        }
    }

    #[inline]
    fn apply(&self, values: &mut [W]) {
        match *self {
            Self::One => {}
            Self::Times(factor) => {
                values.iter_mut().for_each(|x| *x = cast::from_f64(cast::convert::<W, f64>(*x) * factor))
            }
            Self::Over(divisor) => values.iter_mut().for_each(|x| *x = *x / divisor),
        }
    }
}
