//! The analyser that users call. It checks each call, and hands the samples to the analysis and to the engine.

use std::fmt;
use std::marker::PhantomData;

use super::analyse::analysis::Analysis;
use super::harmonic::Harmonic;
use super::levels::Levels;
use super::method::Method;
use super::setup::checks::WRAP;
use super::setup::input::widening;
use crate::base::error::{Error, check_length};
use crate::base::sample::{Domain, RealInput, Sample, Samples};
use crate::base::scalar::Scalar;
use crate::base::shape::{Shape, check_move, position_after};
use crate::engine::{CompressedStream, Settings, Toolkit};

/// Measures the harmonics of a record, whole or in chunks. `T` is the type that it computes in: `f32` or `f64`
/// among the built-in ones, since the 16-bit samples are taken by `f32`.
///
/// The result is the least-squares fit of a constant and the harmonics, weighted by any window, so none of them leaks
/// into another. Without a window it uses the most whole periods that the record holds, so that harmonics which were
/// not asked for leak least. It allocates nothing after it is built, unless it starts threads.
pub struct Harmonics<T, D = RealInput> {
    analysis: Box<Analysis>,
    /// What compresses the record for plain sums. `None` if the sums are exact: the analysis then takes the samples.
    stream: Option<Box<dyn CompressedStream<T>>>,
    toolkit: Toolkit<T>,
    zero: f64,
    domain: PhantomData<D>,
}

impl<T: Scalar, D: Domain> Harmonics<T, D> {
    /// `plan` has been checked, and `analysis` made for it.
    pub(super) fn new(
        plan: &crate::builder::Builder<'_, T, D>,
        mut analysis: Box<Analysis>,
    ) -> Result<Self, Error> {
        let settings = plan.settings;
        let row_scalars = analysis.row().len();
        let mut stream = None;
        if row_scalars > 0 {
            let bins = row_scalars / settings.shape.sample_scalars();
            let shape = Shape { len: analysis.request.len, bins, ..settings.shape };
            shape.check(WRAP)?;
            stream = Some((plan.toolkit.compressed_stream)(&Settings { shape, ..settings })?);
        }
        Ok(Self { analysis, stream, toolkit: plan.toolkit, zero: settings.zero, domain: PhantomData })
    }

    /// Harmonics for each channel: those asked for that lie below half the sample rate, or that are
    /// [`folded`](super::Builder::folded). A real one must lie a quarter of a bin of the record's DFT from half the
    /// rate.
    pub fn count(&self) -> usize {
        self.analysis.request.count
    }

    /// In Hz, after any [`refine`](super::Builder::refine).
    pub fn fundamental(&self) -> f64 {
        self.analysis.request.fundamental
    }

    /// How many samples from the start of the record count. The rest are accepted and ignored.
    pub fn used_len(&self) -> usize {
        self.analysis.request.len
    }

    /// The plan that was chosen.
    pub fn method(&self) -> Method {
        self.analysis.method
    }

    /// How far the highest harmonic's phase drifts from the plan's over the record, in radians. It is never above
    /// the [`tolerance`](super::Builder::tolerance).
    pub fn drift(&self) -> f64 {
        self.analysis.drift().abs()
    }

    /// Resets, pushes a whole record of `len * channels` samples, and [`read`](Self::read)s.
    ///
    /// # Errors
    /// If the record has another length.
    pub fn analyze<I: Sample<T, D>>(&mut self, record: &[I]) -> Result<&[Harmonic], Error> {
        check_length("input", self.analysis.shape.len * self.analysis.shape.channels, record.len())?;
        self.reset();
        self.push(record)?;
        self.read()
    }

    /// Adds the next samples, with the channels interleaved.
    ///
    /// # Errors
    /// If the chunk goes past the record's length, or stops between the channels of a sample.
    pub fn push<I: Sample<T, D>>(&mut self, chunk: &[I]) -> Result<(), Error> {
        self.push_samples(Samples::of(chunk))
    }

    /// Moves forward to sample `position`, over samples that were lost.
    ///
    /// # Errors
    /// If `position` is behind the samples so far, or past the record's length.
    pub fn seek(&mut self, position: usize) -> Result<(), Error> {
        check_move(self.analysis.position, position, self.analysis.shape.len)?;
        let from = self.used_scalars();
        self.analysis.seek(position);
        let to = self.used_scalars();
        if let Some(stream) = &mut self.stream {
            stream.skip(from, to);
        }
        Ok(())
    }

    /// The harmonics of the samples pushed so far: [`count`](Self::count) for the first channel, then the next's.
    ///
    /// The fit is to the samples that are there, so gaps do no harm while each part of a period is seen. A harmonic is
    /// NaN if they multiply its noise by more than 10, as less than a period does. A constant channel gives zeros.
    ///
    /// # Errors
    /// If the samples so far have no weight, as before the first push, or a fit to them would take minutes.
    pub fn read(&mut self) -> Result<&[Harmonic], Error> {
        let position = self.used_scalars();
        if let Some(stream) = &mut self.stream {
            stream.read(position, self.analysis.row());
        }
        self.analysis.read()?;
        Ok(&self.analysis.harmonics)
    }

    /// Each channel's levels at the last [`read`](Self::read). Empty unless they were [asked
    /// for](super::Builder::levels).
    pub fn levels(&self) -> &[Levels] {
        &self.analysis.levels
    }

    /// The standard error of each amplitude of the last [`read`](Self::read), in the same order and unit. Empty unless
    /// they were [asked for](super::Builder::uncertainty).
    pub fn uncertainties(&self) -> &[f64] {
        &self.analysis.uncertainties
    }

    /// Forgets the record and goes back to its start.
    pub fn reset(&mut self) {
        if let Some(stream) = &mut self.stream {
            stream.reset();
        }
        self.analysis.reset();
    }

    pub(crate) fn push_samples(&mut self, chunk: Samples<'_, T>) -> Result<(), Error> {
        chunk.check_zero(self.zero)?;
        let shape = self.analysis.shape;
        let end =
            position_after(self.analysis.position, shape.values(chunk.len()), shape.channels, shape.len)?;
        let from = self.used_scalars();
        self.analysis.push(&widening(self.toolkit, chunk, self.zero), end);
        let used = self.used_scalars() - from;
        if let Some(stream) = &mut self.stream
            && used > 0
        {
            stream.push(from, chunk.range(0..used));
        }
        Ok(())
    }

    /// The stream's position: the scalars so far of the samples that count.
    fn used_scalars(&self) -> usize {
        self.analysis.used() * self.analysis.shape.sample_scalars()
    }
}

impl<T, D> fmt::Debug for Harmonics<T, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Harmonics")
            .field("request", &self.analysis.request)
            .field("method", &self.analysis.method)
            .finish_non_exhaustive()
    }
}
