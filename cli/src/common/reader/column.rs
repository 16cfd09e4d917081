//! Evenly spaced numbers in a file, read a block at a time and as often as needed.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::rc::Rc;

use audio_codec_algorithms::{decode_alaw, decode_ulaw};
use half::f16;

use super::progress::Progress;
use super::{CLIPPED, Result, bytes_at, temporary};

const BLOCK_BYTES: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// In the lowest `bits` bits.
    Signed {
        bits: u32,
    },
    Unsigned {
        zero: f64,
    },
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy)]
pub(super) struct Format {
    pub kind: Kind,
    /// In bytes, up to 8. A float has 2, 4 or 8.
    pub width: usize,
    pub big_endian: bool,
    /// A power of two that undoes padding.
    pub scale: f64,
}

/// The unsigned integer in up to 8 bytes.
pub(super) fn word(bytes: &[u8], big_endian: bool) -> u64 {
    let append = |word: u64, byte: &u8| word << 8 | u64::from(*byte);
    if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}

impl Format {
    /// Writes the value of each word. The kind is told once, so that each has a loop of its own.
    fn decode(self, words: &[u64], to: &mut [f64]) {
        match (self.kind, self.width) {
            (Kind::Signed { bits }, _) => {
                self.convert(words, to, |word| ((word << (64 - bits)) as i64 >> (64 - bits)) as f64)
            }
            (Kind::Unsigned { zero }, _) => self.convert(words, to, |word| word as f64 - zero),
            (Kind::Float, 2) => self.convert(words, to, |word| f16::from_bits(word as u16).into()),
            (Kind::Float, 4) => self.convert(words, to, |word| f32::from_bits(word as u32).into()),
            (Kind::Float, _) => self.convert(words, to, f64::from_bits),
            (Kind::ALaw, _) => self.convert(words, to, |word| decode_alaw(word as u8).into()),
            (Kind::MuLaw, _) => self.convert(words, to, |word| decode_ulaw(word as u8).into()),
        }
    }

    fn convert(self, words: &[u64], to: &mut [f64], value: impl Fn(u64) -> f64) {
        for (to, &word) in to.iter_mut().zip(words) {
            *to = self.scale * value(word);
        }
    }
}

#[derive(Clone)]
pub struct Column {
    pub(super) file: Rc<File>,
    pub(super) format: Format,
    /// The byte at which row 0 has its number.
    pub(super) offset: u64,
    /// Bytes from one number to the next.
    pub(super) stride: usize,
    pub(super) rows: Range<usize>,
}

impl Column {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// `len` samples from `start`, or as many as there are.
    pub fn part(&self, start: usize, len: usize) -> Self {
        let start = self.rows.start.saturating_add(start).min(self.rows.end);
        Self { rows: start..start.saturating_add(len).min(self.rows.end), ..self.clone() }
    }

    /// The first of each pair of samples if `which` is 0, and the second if it is 1.
    pub(super) fn of_pairs(&self, which: usize) -> Self {
        Self {
            offset: self.offset + (self.rows.start + which) as u64 * self.stride as u64,
            stride: 2 * self.stride,
            rows: 0..self.len() / 2,
            ..self.clone()
        }
    }

    /// Gives `take` all the samples in blocks, each with the same rows of `other`, which is no shorter.
    pub fn read_beside(
        &self,
        other: &Self,
        task: &str,
        take: &mut impl FnMut(&[f64], &[f64]) -> Result<()>,
    ) -> Result<()> {
        let mut done = 0;
        self.read(task, &mut |block| {
            let beside = other.part(done, block.len()).to_vec()?;
            done += block.len();
            take(block, &beside)
        })
    }

    /// Gives `take` all the samples, in blocks. One that is not finite is an error. `task` labels the progress.
    pub fn read(&self, task: &str, take: &mut dyn FnMut(&[f64]) -> Result<()>) -> Result<()> {
        let mut block = Vec::new();
        self.read_words(task, &mut |row, words| {
            block.resize(words.len(), 0.0);
            self.format.decode(words, &mut block);
            let floats = if self.format.kind == Kind::Float { &block[..] } else { &[] };
            match floats.iter().position(|sample| !sample.is_finite()) {
                Some(index) if block[index].is_nan() => Err(format!("sample {} is NaN", row + index).into()),
                Some(index) => {
                    Err(format!("sample {} is {}, so {CLIPPED}", row + index, block[index]).into())
                }
                None => take(&block),
            }
        })
    }

    /// Fills a slice with the samples from an index on, as often as it is called. `task` labels the progress.
    pub fn reader<'a>(&'a self, task: &'a str) -> impl FnMut(usize, &mut [f64]) -> Result<()> + 'a {
        let mut progress = Progress::new(task, self.len() as u64);
        move |start, mut samples| {
            progress.show(start as u64);
            self.part(start, samples.len()).read(task, &mut |block| {
                samples.split_off_mut(..block.len()).expect("the part is no longer").copy_from_slice(block);
                Ok(())
            })
        }
    }

    pub fn to_vec(&self) -> Result<Vec<f64>> {
        let mut samples = Vec::new();
        samples.try_reserve_exact(self.len())?;
        self.read("Reading", &mut |block| {
            samples.extend_from_slice(block);
            Ok(())
        })?;
        Ok(samples)
    }

    /// Gives `take` each block's first row, and its numbers as they are stored.
    pub(super) fn read_words(
        &self,
        task: &str,
        take: &mut dyn FnMut(usize, &[u64]) -> Result<()>,
    ) -> Result<()> {
        let Format { width, big_endian, .. } = self.format;
        let (mut progress, mut words) = (Progress::new(task, self.len() as u64), Vec::new());
        let most = BLOCK_BYTES.div_ceil(self.stride.max(8));
        for row in self.rows.clone().step_by(most) {
            let len = (most.min(self.rows.end - row) - 1) * self.stride + width;
            let mut bytes = bytes_at(&self.file, self.offset + row as u64 * self.stride as u64, len)?;
            if bytes.len() < len {
                return Err("the file shrank while it was read".into());
            }
            words.clear();
            // Eight bytes are one load, where each word's own would take a loop.
            bytes.extend([0; 8]);
            let unused = 64 - 8 * width as u32;
            words.extend((0..len).step_by(self.stride).map(|at| {
                let eight = *bytes[at..].first_chunk().expect("there are eight to spare");
                if big_endian {
                    u64::from_be_bytes(eight) >> unused
                } else {
                    u64::from_le_bytes(eight) << unused >> unused
                }
            }));
            take(row, &words)?;
            progress.show((row - self.rows.start) as u64);
        }
        Ok(())
    }
}

/// Keeps rows of numbers in a temporary file, to be read back as columns.
pub struct Spool {
    file: BufWriter<File>,
    columns: usize,
    count: usize,
}

impl Spool {
    pub fn new(columns: usize) -> Result<Self> {
        Ok(Self { file: BufWriter::new(temporary()?), columns, count: 0 })
    }

    /// The next number, row by row.
    pub fn push(&mut self, value: f64) -> Result<()> {
        self.count += 1;
        Ok(self.file.write_all(&value.to_le_bytes()).map_err(Self::explain)?)
    }

    pub fn finish(self) -> Result<Vec<Column>> {
        let file = Rc::new(self.file.into_inner().map_err(|error| Self::explain(error.into_error()))?);
        let column = |index| Column {
            file: file.clone(),
            format: Format { kind: Kind::Float, width: 8, big_endian: false, scale: 1.0 },
            offset: 8 * index as u64,
            stride: 8 * self.columns,
            rows: 0..self.count / self.columns,
        };
        Ok((0..self.columns).map(column).collect())
    }

    fn explain(error: std::io::Error) -> String {
        format!("a temporary file cannot be written ({error}); set TMPDIR")
    }
}
