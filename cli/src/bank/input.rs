//! The samples, raw or in any file that the reader knows, a block at a time.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use ricdft::num_traits::ToPrimitive;
use ricdft::{Complex, Frames, Sample};

use super::options::Options;
use crate::common::file::{FileOptions, cannot_read};
use crate::common::reader::{self, BinaryData, RawFormat, Recording};
use crate::common::{Result, console};

/// A whole number of samples in every format.
const BLOCK_BYTES: usize = 1 << 16;

pub enum Input {
    Raw { format: RawFormat, bytes: Box<dyn Read> },
    File(Recording),
}

impl Input {
    pub fn open(options: &Options) -> Result<Self> {
        let input = match &options.file {
            Some(path) => Self::of_file(path, &options.reading).map_err(|cause| cannot_read(path, cause))?,
            None if io::stdin().is_terminal() => {
                return Err("there are no samples; pipe them in, or give --input FILE".into());
            }
            None => Self::of_bytes(io::stdin().lock(), &options.reading).map_err(unreadable)?,
        };
        if let Self::File(recording) = &input {
            console::remarks(&recording.notes);
        }
        Ok(input)
    }

    fn of_file(path: &Path, reading: &FileOptions) -> Result<Self> {
        // A pipe can be read only once, and may never end.
        if reading.format.is_some() || !path.metadata()?.is_file() && !reading.describes_channels() {
            return Self::of_bytes(File::open(path)?, reading);
        }
        match reading.open_as_iq(path) {
            Err(cause) if cause.is::<BinaryData>() && !reading.describes_channels() => {
                Self::of_bytes(File::open(path)?, reading)
            }
            recording => Ok(Self::File(recording?)),
        }
    }

    /// They are raw, unless they start with the header of a WAV or NPY file.
    fn of_bytes(mut input: impl Read + 'static, reading: &FileOptions) -> Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(reader::MAGIC_BYTES as u64).read_to_end(&mut start)?;
        let has_header = reader::has_header(&start);
        let bytes = Cursor::new(start).chain(input);
        if has_header {
            let mut recording = reader::copy_as_iq(bytes, reading.channel())?;
            recording.notes.extend(reading.format.map(|_| reader::HEADER_WINS.into()));
            return Ok(Self::File(recording));
        }
        if reading.format.is_none() {
            console::remark(
                "The input is taken as cs16, pairs of 16-bit integers. For any other, give --format.\n",
            );
        }
        Ok(Self::Raw { format: reading.format.unwrap_or(RawFormat::Cs16), bytes: Box::new(bytes) })
    }

    /// In Hz, if the input has one.
    pub fn rate(&self) -> Option<f64> {
        if let Self::File(recording) = self { recording.rate.clone().ok() } else { None }
    }

    /// The code that stands for 0.
    pub fn zero(&self) -> f64 {
        if let Self::Raw { format, .. } = self { format.zero() } else { 0.0 }
    }

    /// Gives `frames` the whole input, and returns the number of samples.
    pub fn average(self, frames: &mut Frames<f32>) -> Result<u64> {
        match self {
            Self::Raw { format: RawFormat::Cu8, bytes } => average_raw(bytes, frames, u8::from_le_bytes),
            Self::Raw { format: RawFormat::Cs8, bytes } => average_raw(bytes, frames, i8::from_le_bytes),
            Self::Raw { format: RawFormat::Cs16, bytes } => average_raw(bytes, frames, i16::from_le_bytes),
            Self::Raw { format: RawFormat::Cf32, bytes } => average_raw(bytes, frames, f32::from_le_bytes),
            Self::File(recording) => Ok(average_file(&recording, frames).map_err(unreadable)?),
        }
    }
}

fn unreadable(error: impl std::fmt::Display) -> String {
    format!("cannot read the input: {error}")
}

fn average_file(recording: &Recording, frames: &mut Frames<f32>) -> Result<u64> {
    let mut block = Vec::new();
    recording.read_complex("Filtering", &mut |samples| {
        block.clear();
        block.extend(samples.iter().map(|sample| Complex::new(sample.re as f32, sample.im as f32)));
        Ok(frames.average(&block)?)
    })?;
    Ok(recording.samples.len() as u64)
}

fn average_raw<I: Sample<f32> + ToPrimitive, const SIZE: usize>(
    mut input: impl Read,
    frames: &mut Frames<f32>,
    decode: impl Fn([u8; SIZE]) -> I,
) -> Result<u64> {
    let (mut bytes, mut block, mut count) = (Vec::with_capacity(BLOCK_BYTES), Vec::new(), 0);
    loop {
        // A read may stop inside a sample. This reads on until the block is full, so only the last one can.
        bytes.clear();
        let read = input.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut bytes);
        read.map_err(unreadable)?;
        if !bytes.len().is_multiple_of(2 * SIZE) {
            return Err(format!("the input ends inside a {}-byte sample; check --format", 2 * SIZE).into());
        }
        let (pairs, _) = bytes.as_chunks().0.as_chunks();
        block.clear();
        block.extend(pairs.iter().map(|&[re, im]| Complex::new(decode(re), decode(im))));
        let finite = |x: I| x.to_f32().is_some_and(f32::is_finite);
        if let Some(at) = block.iter().position(|z| !(finite(z.re) && finite(z.im))) {
            return Err(format!("sample {} is NaN or infinite; check --format", count + at as u64).into());
        }
        frames.average(&block)?;
        count += block.len() as u64;
        if bytes.len() < BLOCK_BYTES {
            return Ok(count);
        }
    }
}
