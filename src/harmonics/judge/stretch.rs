//! A part of the record that is held in memory, to search it for tones.

use std::ops::Range;

use super::source::Source;
use crate::base::error::Error;
use crate::base::memory;

/// The most points in a stretch. A search of so many takes about 6 MB.
pub(super) const STRETCH: usize = 1 << 17;
/// The most places in a long record that a stretch is taken from.
const MOST_PLACES: usize = 8;
/// The samples that tell how loud the record is at such a place.
const GLIMPSE: usize = 8192;

pub(super) struct Stretch {
    /// The samples of the record that it stands for.
    pub samples: Range<usize>,
    /// Each point is the mean of so many. Means have the same period as the samples, and span more of the record.
    pub group: usize,
    pub points: Vec<f64>,
}

impl Stretch {
    pub fn read(source: &mut Source<'_>, samples: Range<usize>, group: usize) -> Result<Self, Error> {
        let mut points = memory::filled(0.0, samples.len() / group)?;
        let samples = samples.start..samples.start + points.len() * group;
        source.read(samples.clone(), &mut |at, chunk| add_to_means(&mut points, group, at, chunk))?;
        Ok(Self { samples, group, points })
    }

    /// The same samples in at most `most` points.
    pub fn coarser(&self, most: usize) -> Result<Self, Error> {
        let factor = self.points.len().div_ceil(most);
        let mut points = memory::filled(0.0, self.points.len() / factor)?;
        let used = points.len() * factor;
        add_to_means(&mut points, factor, 0, &self.points[..used]);
        let samples = self.samples.start..self.samples.start + used * self.group;
        Ok(Self { samples, group: factor * self.group, points })
    }

    /// Its middle `len` points.
    pub fn middle(&self, len: usize) -> &[f64] {
        &self.points[(self.points.len() - len) / 2..][..len]
    }
}

/// `values` start at index `at` of those that the means are of.
fn add_to_means(means: &mut [f64], group: usize, at: usize, values: &[f64]) {
    if group == 1 {
        return means[at..][..values.len()].copy_from_slice(values);
    }
    let share = (group as f64).recip();
    let (first, rest) = values.split_at(values.len().min(group - at % group));
    for (mean, values) in means[at / group..].iter_mut().zip([first].into_iter().chain(rest.chunks(group))) {
        *mean += share * values.iter().sum::<f64>();
    }
}

/// Where to take a stretch of `span` samples from: a few places across the record, the loudest first. A recording may
/// begin or end with silence.
pub(super) fn places(source: &mut Source<'_>, span: usize) -> Result<Vec<Range<usize>>, Error> {
    let count = source.len.div_ceil(span).min(MOST_PLACES);
    if count == 1 {
        return memory::filled(0..span, 1);
    }
    let step = (source.len - span) / (count - 1);
    let mut places = memory::reserve(count)?;
    for start in (0..count).map(|place| place * step) {
        let middle = start + span / 2;
        let glimpse = Stretch::read(source, middle..(middle + GLIMPSE).min(source.len), 1)?;
        places.push((variance(&glimpse.points), start));
    }
    places.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
    memory::collect(places.into_iter().map(|(_, start)| start..start + span))
}

fn variance(values: &[f64]) -> f64 {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mean_is_whole_though_its_values_come_in_two_chunks() {
        let mut means = [0.0; 3];
        add_to_means(&mut means, 2, 0, &[1.0, 3.0, 5.0]);
        add_to_means(&mut means, 2, 3, &[7.0, 9.0, 11.0]);
        assert_eq!(means, [2.0, 6.0, 10.0]);
    }
}
