//! Our own FFT, for any length and any float: which passes it takes, and the buffers between them.

use num_complex::Complex;

use super::bluestein::Bluestein;
use super::butterfly::LARGEST_RADIX;
use super::footprint::Footprint;
use super::loops::Job;
use super::pass::{MOST_SPILL, RadixPass, Sizes};
use super::roots::Roots;
use super::{Interleaved, Transform, check_block};
use crate::base::arithmetic::{is_prime, without_factors};
use crate::base::error::Error;
use crate::base::memory;
use crate::base::options::Direction;
use crate::base::scalar::Scalar;
use crate::base::simd::{MOST_COMPLEX_LANES, Unit};

/// Bytes of records that go through all the passes together, so that they stay in L1.
const CHUNK_BYTES: usize = 4 << 10;

/// Short records that go side by side. They fill whole vectors on any processor.
const ABREAST: usize = MOST_COMPLEX_LANES;

/// The product of the factors of `len` that are too large for a pass.
pub(super) fn rough_part(len: usize) -> usize {
    // Planning asks several times, and most lengths are spared the divisions by larger factors.
    match without_factors(len, [2, 3, 5, 7]) {
        1 => 1,
        rest => without_factors(rest, 11..=LARGEST_RADIX),
    }
}

/// About how many products and sums the FFT of `len` values takes, by the customary count of 5 N log₂ N.
pub(crate) fn operations(len: usize) -> f64 {
    let of_passes = |len: f64| 5.0 * len * len.log2();
    let rough = rough_part(len.max(1)) as f64;
    let smooth = len.max(1) as f64 / rough;
    // Each convolution takes two FFTs of a padded length, and planning them takes one.
    let padded = (2.0 * rough - 1.0).log2().ceil().exp2();
    rough * of_passes(smooth) + (2.0 * smooth + 1.0) * of_passes(padded)
}

/// The radices of the smooth part of `len`, in their order. They decide the bits.
///
/// Each takes as much as it can, since every pass reads and writes all the values. An 8 goes first, after which the
/// passes have whole vectors, and else a 7, which fills the most lanes.
fn radices(mut len: usize) -> Result<Vec<usize>, Error> {
    let mut radices = memory::reserve(len.ilog2() as usize)?;
    let large_primes =
        (11..=LARGEST_RADIX).filter(move |&radix| len.is_multiple_of(radix) && is_prime(radix));
    for radix in [8, 7].into_iter().chain(large_primes).chain([10, 9, 6, 5, 4, 3, 2]) {
        while len.is_multiple_of(radix) {
            radices.push(radix);
            len /= radix;
        }
    }
    // A pass of 2 does too little for what it moves, so it takes another 2 from an earlier one. A first 8 stays.
    let kept = usize::from(radices.first() == Some(&8));
    if let [earlier @ .., last @ 2] = &mut radices[kept..]
        && let Some(even) = earlier.iter_mut().rfind(|radix| radix.is_multiple_of(2))
    {
        *even /= 2;
        *last = 4;
    }
    Ok(radices)
}

pub(super) struct Radix<U: Unit> {
    passes: Vec<RadixPass<U>>,
    /// Transforms what the passes leave, if the length has a rough part.
    rest: Option<Box<Bluestein<U>>>,
    /// For records that are too short to fill vectors: the same FFT with a record in each lane, as if they were channels.
    abreast: Option<Box<Self>>,
    /// Values in a record, all channels together.
    record: usize,
    /// Values in the records that are transformed together.
    chunk: usize,
    /// The most that a pass writes beyond its data.
    spill: usize,
    /// How many buffers the values go through between the caller's two: none, one, or two in turns.
    buffers: usize,
    /// The caller's buffers have no room for a spill, so such a pass needs a copy.
    copies_input: bool,
    last_pass_writes_output: bool,
    /// For an input of any length.
    scratch_len: usize,
}

fn chunk_len<T>(record: usize) -> usize {
    (CHUNK_BYTES / size_of::<Complex<T>>().max(1) / record).max(1) * record
}

impl<T: Scalar, U: Unit<Float = T>> Radix<U> {
    pub fn footprint(len: usize, channels: usize) -> Footprint {
        let rough = rough_part(len);
        let rest = if rough > 1 { Bluestein::<U>::footprint(rough) } else { Footprint::default() };
        let roots = if rough < len { Roots::<T>::count(len) } else { 0 };
        let room = if rough < len { chunk_len::<T>(len * channels) + 2 * MOST_SPILL } else { 0 };
        // Each pass has a twiddle for every point that it takes off the rows.
        rest + Footprint::new((len - rough) as u64, roots as u64, 2 * room as u64)
    }

    /// `len` is above 1.
    pub fn new(unit: U, len: usize, channels: usize, direction: Direction) -> Result<Self, Error> {
        let rough = rough_part(len);
        let passes = if rough < len { Self::passes(unit, len, channels, direction)? } else { Vec::new() };
        let record = len * channels;
        let rest = match rough {
            1 => None,
            _ => Some(memory::boxed(Bluestein::new(unit, rough, record / rough, direction)?)?),
        };
        let mut abreast = None;
        if channels == 1 && len <= LARGEST_RADIX && unit.complex_lanes() > 1 {
            let mut passes = memory::reserve(passes.len() + 2)?;
            passes.push(RadixPass::transposing(unit, ABREAST, len)?);
            passes.extend(Self::passes(unit, len, ABREAST, direction)?);
            passes.push(RadixPass::transposing(unit, len, ABREAST)?);
            abreast = Some(memory::boxed(Self::of(passes, None, ABREAST * len))?);
        }
        let fft = Self { abreast, ..Self::of(passes, rest, record) };
        Ok(Self { scratch_len: fft.scratch_for(usize::MAX), ..fft })
    }

    #[inline(never)]
    fn of(passes: Vec<RadixPass<U>>, rest: Option<Box<Bluestein<U>>>, record: usize) -> Self {
        let chunk = chunk_len::<T>(record);
        let spill = passes.iter().map(|pass| pass.spill.written).max().unwrap_or(0);
        let copies_input = passes.first().is_some_and(|first| first.spill.read > 0);
        let last_pass_writes_output =
            rest.is_none() && passes.last().is_some_and(|last| last.spill.written == 0);
        let buffers =
            (usize::from(copies_input) + passes.len() - usize::from(last_pass_writes_output)).min(2);
        Self {
            passes,
            rest,
            record,
            chunk,
            abreast: None,
            scratch_len: 0,
            spill,
            buffers,
            copies_input,
            last_pass_writes_output,
        }
    }

    #[inline(never)]
    fn passes(
        unit: U,
        len: usize,
        channels: usize,
        direction: Direction,
    ) -> Result<Vec<RadixPass<U>>, Error> {
        let radices = radices(len)?;
        let roots = Roots::new(len, direction)?;
        let mut passes = memory::reserve(radices.len())?;
        let mut done = 1;
        for radix in radices {
            let sizes = Sizes { radix, rows: len / done / radix, width: done * channels };
            passes.push(RadixPass::new(unit, sizes, direction, |n| roots.power(n * done))?);
            done *= radix;
        }
        Ok(passes)
    }

    /// The length of each buffer, for a chunk of `len` values.
    #[inline]
    fn room(&self, len: usize) -> usize {
        memory::odd_lines::<Complex<T>>(len + self.spill)
    }

    /// Transforms a chunk, or less.
    #[inline]
    fn run_chunk(&self, input: &[Complex<T>], output: &mut [Complex<T>], scratch: &mut [Complex<T>]) {
        let len = input.len();
        let records = if len == self.record { 1 } else { len / self.record };
        let room = self.room(len);
        let (buffers, scratch) = scratch.split_at_mut(self.buffers * room);
        let (mut empty, mut full) = buffers.split_at_mut(room.min(buffers.len()));
        let mut unread = Some(input);
        if self.copies_input {
            std::mem::swap(&mut full, &mut empty);
            full[..len].copy_from_slice(input);
            unread = None;
        }
        for (index, pass) in self.passes.iter().enumerate() {
            let from = unread.take().unwrap_or(full);
            if index + 1 == self.passes.len() && self.last_pass_writes_output {
                return Job { pass, records, from, to: output }.run();
            }
            Job { pass, records, from, to: empty }.run();
            std::mem::swap(&mut full, &mut empty);
        }
        let from = &unread.unwrap_or(full)[..len];
        match &self.rest {
            Some(rest) => rest.run(from, output, scratch),
            None => output.copy_from_slice(from),
        }
    }
}

impl<T: Scalar, U: Unit<Float = T>> Interleaved<T> for Radix<U> {
    fn scratch_for(&self, values: usize) -> usize {
        let abreast = self.abreast.as_ref().filter(|abreast| values >= abreast.record);
        let rest = self.rest.as_ref().map_or(0, |rest| rest.scratch_len());
        let own = self.buffers * self.room(values.min(self.chunk)) + rest;
        own.max(abreast.map_or(0, |abreast| abreast.scratch_for(values)))
    }

    fn run(&self, mut input: &[Complex<T>], mut output: &mut [Complex<T>], scratch: &mut [Complex<T>]) {
        if let Some(abreast) = self.abreast.as_ref().filter(|abreast| input.len() >= abreast.record) {
            let (whole, rest) = input.split_at(input.len() - input.len() % abreast.record);
            abreast.run(whole, output.split_off_mut(..whole.len()).unwrap_or_default(), scratch);
            input = rest;
        }
        while input.len() > self.chunk {
            let (chunk, rest) = input.split_at(self.chunk);
            self.run_chunk(chunk, output.split_off_mut(..self.chunk).unwrap_or_default(), scratch);
            input = rest;
        }
        if !input.is_empty() {
            self.run_chunk(input, output, scratch);
        }
    }
}

impl<T: Scalar, U: Unit<Float = T>> Transform<T> for Radix<U> {
    fn scratch_len(&self) -> usize {
        self.scratch_len
    }

    fn takes_blocks(&self) -> bool {
        true
    }

    fn process(
        &self,
        input: &mut [Complex<T>],
        output: &mut [Complex<T>],
        scratch: &mut [Complex<T>],
    ) -> Result<(), Error> {
        check_block(
            [self.record, self.record, self.scratch_len()],
            [input.len(), output.len(), scratch.len()],
        )?;
        self.run(input, output, scratch);
        Ok(())
    }
}
