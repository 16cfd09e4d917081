//! The working memory around a stage, and the way of a block through it. Nothing is copied that need not be.

use std::sync::Arc;

use num_complex::Complex;

use super::copies::{Pitched, gather, scatter};
use super::stage::{Rows, Stage};
use crate::base::cast;
use crate::base::error::Error;
use crate::base::memory::{self, Buffer, LINE};
use crate::base::scalar::Scalar;
use crate::base::shape::Shape;

/// Channels of up to this many values go to the transform together. Longer ones would crowd a cache set when they are
/// interleaved again, and gain nothing.
const CONTIGUOUS_VALUES: usize = 128;

/// What the memory is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    /// One record, whose output must stay as it is if the backend fails.
    Record,
    /// Up to so many frames, whose output a failure may leave partly written.
    Frames(usize),
}

impl Task {
    pub(super) fn records(self) -> usize {
        match self {
            Self::Record => 1,
            Self::Frames(count) => count,
        }
    }
}

pub(crate) trait Finish<A, T>: Send + Sync {
    /// May overwrite the sums, which are of whole records. The length of `output` has been checked.
    fn finish(&mut self, sums: &mut [A], output: &mut [Complex<T>]) -> Result<(), Error>;

    /// The same for records of one row, which are their own sums. Does nothing and returns false if it needs a copy.
    fn finish_samples(&mut self, samples: &[A], output: &mut [Complex<T>]) -> bool;
}

/// Where the copies of the rows lie.
#[derive(Clone, Copy)]
pub(super) struct CopyPlaces {
    /// How many records have theirs at once.
    records: usize,
    /// Whether they lie end to end, and go to the transform together.
    together: bool,
    input_pitch: usize,
    spectrum_pitch: usize,
    /// The lengths of the two buffers, in scalars and in values. Each is 0 if it is never needed.
    pub input_len: usize,
    pub spectra_len: usize,
}

impl CopyPlaces {
    /// From sums in `A`, through a transform in `W`, to outputs in `T`.
    pub fn new<A: Scalar, W: Scalar, T: Scalar>(
        shape: &Shape,
        rows: Rows,
        block: Option<usize>,
        is_standard: bool,
    ) -> Self {
        let together = block.is_some() && (rows.count == 1 || rows.values <= CONTIGUOUS_VALUES);
        let records = block.filter(|_| together).unwrap_or(1);
        let input_pitch = if together { rows.scalars } else { memory::odd_lines::<W>(rows.scalars) };
        let spectrum_pitch =
            if together { rows.values } else { memory::odd_lines::<Complex<W>>(rows.values) };
        let stays = is_standard && rows.lie_as_the_sums(shape);
        let len =
            |stays: bool, pitch: usize| if stays { 0 } else { pitch.saturating_mul(records * rows.count) };
        Self {
            records,
            together,
            input_pitch,
            spectrum_pitch,
            input_len: len(stays && cast::same::<A, W>(), input_pitch),
            spectra_len: len(stays && cast::same::<W, T>(), spectrum_pitch),
        }
    }

    pub fn of<A: Scalar, W: Scalar, T: Scalar>(stage: &Stage<W>, task: Task) -> Self {
        let block = stage.takes_blocks.then_some(task.records());
        Self::new::<A, W, T>(&stage.spec.shape, stage.rows, block, stage.is_standard)
    }

    pub fn copies_nothing(&self) -> bool {
        self.input_len == 0 && self.spectra_len == 0
    }
}

pub(super) struct Work<W> {
    stage: Arc<Stage<W>>,
    task: Task,
    layout: CopyPlaces,
    input: Buffer<W>,
    spectra: Buffer<Complex<W>>,
    scratch: Buffer<Complex<W>>,
}

impl<W: Scalar> Work<W> {
    pub fn new(stage: Arc<Stage<W>>, task: Task, layout: CopyPlaces) -> Result<Self, Error> {
        Ok(Self {
            input: Buffer::new(layout.input_len)?,
            spectra: Buffer::new(layout.spectra_len)?,
            scratch: Buffer::new(stage.scratch_for(task.records()))?,
            stage,
            task,
            layout,
        })
    }

    /// For as many records as the layout holds, or fewer.
    #[inline(never)]
    fn finish_part<A: Scalar, T: Scalar>(
        &mut self,
        sums: &mut [A],
        output: &mut [Complex<T>],
    ) -> Result<(), Error> {
        let Self { stage, layout, scratch, .. } = self;
        let (shape, rows) = (&stage.spec.shape, stage.rows);
        let has_rows_as_they_lie = rows.lie_as_the_sums(shape);
        let can_take =
            |address: usize| has_rows_as_they_lie && (stage.is_standard || address.is_multiple_of(LINE));
        let records = if layout.records == 1 { 1 } else { sums.len() / shape.compressed_scalars() };
        let row_count = records * rows.count;

        let input = match cast::slice_mut::<A, W>(sums) {
            Some(sums) if can_take(sums.as_ptr().addr()) => sums,
            _ => {
                let to = Pitched { len: rows.scalars, pitch: layout.input_pitch };
                for (record, sums) in sums.chunks(shape.compressed_scalars()).enumerate() {
                    gather(
                        shape,
                        sums,
                        has_rows_as_they_lie,
                        to,
                        &mut self.input[record * rows.count * to.pitch..],
                    );
                }
                &mut self.input[..(row_count - 1) * to.pitch + to.len]
            }
        };
        let may_write = stage.is_standard || self.task != Task::Record;
        if let Some(output) = cast::slice_mut::<Complex<T>, Complex<W>>(output)
            && may_write
            && can_take(output.as_ptr().addr())
        {
            return stage.transform(input, output, scratch);
        }

        let pitch = layout.spectrum_pitch;
        let spectra = &mut self.spectra[..row_count * pitch];
        let (calls, rows_in_call) = if layout.together { (1, row_count) } else { (row_count, 1) };
        for call in 0..calls {
            let input = &mut input[call * layout.input_pitch..][..rows_in_call * rows.scalars];
            stage.transform(input, &mut spectra[call * pitch..][..rows_in_call * rows.values], scratch)?;
        }
        if has_rows_as_they_lie {
            scatter(1, spectra, pitch, output);
        } else {
            for (record, output) in output.chunks_mut(shape.output_values()).enumerate() {
                scatter(rows.count, &spectra[record * rows.count * pitch..], pitch, output);
            }
        }
        Ok(())
    }
}

impl<A: Scalar, W: Scalar, T: Scalar> Finish<A, T> for Work<W> {
    fn finish(&mut self, mut sums: &mut [A], mut output: &mut [Complex<T>]) -> Result<(), Error> {
        if self.layout.copies_nothing()
            && let (Some(sums), Some(output)) = (cast::slice_mut(sums), cast::slice_mut(output))
        {
            return self.stage.transform(sums, output, &mut self.scratch);
        }
        let shape = self.stage.spec.shape;
        while !sums.is_empty() {
            let scalars = sums.len().min(self.layout.records * shape.compressed_scalars());
            let values = output.len().min(self.layout.records * shape.output_values());
            let part = sums.split_off_mut(..scalars).unwrap_or_default();
            self.finish_part(part, output.split_off_mut(..values).unwrap_or_default())?;
        }
        Ok(())
    }

    fn finish_samples(&mut self, samples: &[A], output: &mut [Complex<T>]) -> bool {
        let (Some(samples), Some(output)) = (cast::slice(samples), cast::slice_mut(output)) else {
            return false;
        };
        self.stage.transform_kept(samples, output, &mut self.scratch)
    }
}
