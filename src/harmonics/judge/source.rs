//! One channel of the caller's record, read a chunk at a time.

use std::ops::Range;

use crate::base::error::{Error, check_count, check_value};
use crate::base::memory;
use crate::harmonics::measure_options::MeasureOptions;
use crate::harmonics::numeric::reduce::sum_of_squares;
use crate::harmonics::setup::request::mono;

/// About the values that are read at once. They take 64 KiB, which is worth a call to the system and stays in cache.
const CHUNK: usize = 8192;

/// Fills a slice with the values of all channels, from an index on.
pub(crate) type Read<'a> = &'a mut dyn FnMut(usize, &mut [f64]) -> Result<(), Error>;

pub(crate) struct Source<'a> {
    /// Samples of the channel.
    pub len: usize,
    read: Read<'a>,
    channel: usize,
    channels: usize,
    zero: f64,
    chunk: Vec<f64>,
    /// The samples that the chunk starts with.
    held: Range<usize>,
}

impl<'a> Source<'a> {
    pub fn new(len: usize, read: Read<'a>, options: &MeasureOptions) -> Result<Self, Error> {
        let MeasureOptions { channel, channels, zero, .. } = *options;
        check_count("the record's length", len, mono(len).longest())?;
        check_value(
            "the channel",
            channel as f64,
            channel < channels,
            "one of the channels, counted from 0",
        )?;
        check_value("zero", zero, zero.is_finite(), "finite")?;
        let chunk = memory::filled(0.0, CHUNK.next_multiple_of(channels))?;
        Ok(Self { len, read, channel, channels, zero, chunk, held: 0..0 })
    }

    /// Gives `take` these samples, chunk by chunk, each with the place of its first among them.
    pub(super) fn read(
        &mut self,
        samples: Range<usize>,
        take: &mut dyn FnMut(usize, &[f64]),
    ) -> Result<(), Error> {
        let most = self.chunk.len() / self.channels;
        for start in samples.clone().step_by(most) {
            let end = start + most.min(samples.end - start);
            if start < self.held.start || end > self.held.end {
                // Short reads that go on from each other share a chunk, since each may cost a call to the system.
                let goes_on = (self.held.start..=self.held.end).contains(&start);
                self.load(start..if goes_on { start + most.min(self.len - start) } else { end })?;
            }
            take(start - samples.start, &self.chunk[start - self.held.start..end - self.held.start]);
        }
        Ok(())
    }

    fn load(&mut self, samples: Range<usize>) -> Result<(), Error> {
        let len = samples.len();
        let values = &mut self.chunk[..len * self.channels];
        self.held = 0..0;
        (self.read)(samples.start * self.channels, values)?;
        if self.channels > 1 || self.zero != 0.0 {
            for index in 0..len {
                values[index] = values[index * self.channels + self.channel] - self.zero;
            }
        }
        check_finite(&values[..len])?;
        self.held = samples;
        Ok(())
    }
}

fn check_finite(samples: &[f64]) -> Result<(), Error> {
    if sum_of_squares(samples).is_finite() {
        return Ok(());
    }
    let worst = samples.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs()));
    check_value("a sample", worst.unwrap_or_default(), false, "finite, and below 1e150")
}
