//! One fit of the whole record, with a taper or gaps if they clearly help.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use super::interval::Line;
use super::movement::Movement;
use super::reading::Reading;
use super::source::Source;
use super::target::Target;
use crate::base::error::{Error, check_value};
use crate::base::memory;
use crate::harmonics::analyse::analysis::Analysis;
use crate::harmonics::analyse::second_look::SecondLook;
use crate::harmonics::measure_options::{Known, MeasureOptions};
use crate::harmonics::setup::input::copying;
use crate::harmonics::setup::request::{Extent, Request, mono};
use crate::harmonics::sums::teeth::reach_for;

/// Whole periods keep out the harmonics that are not fitted. But under this many, cutting the record down to them may
/// lose over an eighth of it, and near bins too. So all of it counts then, and the higher orders are fitted too.
const LEAST_PERIODS_TO_CUT: f64 = 8.0;
/// The most times that a fit is made again at a better frequency.
const MOST_RETUNINGS: usize = 3;
/// A fit is not made again for fewer bins than the first, which change nothing, or for more than the second, which
/// are no small error.
const MISTUNINGS: Range<f64> = 1e-9..0.5;

pub(super) struct Steady {
    pub reading: Reading,
    /// In Hz.
    frequency: f64,
    /// The Hz that the fundamental seems to lie above that, if it seems to be off.
    mistuning: Option<f64>,
}

/// The two analyses that each pass feeds.
struct Pass {
    /// The listed orders, with their near bins.
    listed: Box<Analysis>,
    /// All the orders that are fitted, and the levels.
    wide: Box<Analysis>,
    /// Of the listed orders.
    count: usize,
}

impl Steady {
    /// At a `frequency` in Hz. `gaps` are those that may be left out.
    pub fn fit(
        source: &mut Source<'_>,
        target: &Target,
        frequency: f64,
        gaps: &[Range<usize>],
        options: &MeasureOptions,
    ) -> Result<Self, Error> {
        let mut pass = Pass::new(target, frequency, options)?;
        let mut without = |gaps: &[Range<usize>]| pass.without(source, gaps, options.tapered);
        match options.gaps {
            Some(true) => without(gaps),
            None if !gaps.is_empty() => {
                let whole = without(&[])?;
                let rest = without(gaps)?;
                Ok(if rest.reading.is_clearly_better(&whole.reading) { rest } else { whole })
            }
            Some(false) | None => without(&[]),
        }
    }

    /// Moves to the frequency that the bins beside the fundamental point to, while that clearly helps. Drift, hum and
    /// sharp edges pull the frequency that a search finds, and hardly reach those bins under a taper.
    pub fn retuned(
        mut self,
        source: &mut Source<'_>,
        target: &Target,
        options: &MeasureOptions,
    ) -> Result<Self, Error> {
        for _ in 0..MOST_RETUNINGS {
            let frequency = self.mistuning.map(|hertz| self.frequency + hertz);
            let Some(frequency) = frequency.filter(|&frequency| target.can_fit(frequency)) else { break };
            let next = Self::fit(source, target, frequency, &self.reading.gaps, &options.gaps(true))?;
            if !next.reading.is_clearly_better(&self.reading) {
                break;
            }
            self = next;
        }
        Ok(self)
    }
}

impl Pass {
    fn new(target: &Target, frequency: f64, options: &MeasureOptions) -> Result<Self, Error> {
        let request = Request { fundamental: frequency, ..target.request };
        // With the frequency known, half of the samples are enough to spare.
        let fitted = target.fitted(request.len.saturating_mul(2));
        // A caller who knows the frequency has counted the periods.
        let is_short =
            request.periods() < LEAST_PERIODS_TO_CUT && !matches!(options.fundamental, Known::Exact(_));
        let extent = if is_short { Extent::AllSamples } else { Extent::WholePeriods };
        let listed =
            Request { count: if is_short { fitted } else { request.count }, uncertainty: true, ..request };
        let listed = Analysis::bounded(listed, mono(request.len), extent)?;
        let wide =
            Analysis::bounded(Request { count: fitted, levels: true, ..request }, mono(request.len), extent)?;
        Ok(Self { count: request.count.min(listed.request.count), listed, wide })
    }

    /// Fits all but the gaps. `tapered` is the caller's choice, if there is one.
    fn without(
        &mut self,
        source: &mut Source<'_>,
        gaps: &[Range<usize>],
        tapered: Option<bool>,
    ) -> Result<Steady, Error> {
        self.read(source, gaps)?;
        let mut reading = self.reading(gaps, false)?;
        let SecondLook { is_tapered, mistuning } = self.listed.look_again()?;
        if is_tapered && tapered != Some(false) {
            let under_hann = self.reading(gaps, true)?;
            if tapered == Some(true) || under_hann.is_clearly_better(&reading) {
                reading = under_hann;
            }
        }

        let request = self.listed.request;
        let lacks_its_taper = tapered == Some(true) && !reading.tapered;
        let periods = request.periods().round();
        check_value("the record's length in periods", periods, !lacks_its_taper, "at least 4 for a taper")?;
        let bin = request.sample_rate / request.len as f64;
        let mistuning = mistuning.filter(|bins| MISTUNINGS.contains(&bins.abs())).map(|bins| bins * bin);
        Ok(Steady { reading, frequency: request.fundamental, mistuning })
    }

    fn read(&mut self, source: &mut Source<'_>, gaps: &[Range<usize>]) -> Result<(), Error> {
        let end = source.len;
        let mut both = [&mut self.listed, &mut self.wide];
        both.iter_mut().for_each(|analysis| analysis.reset());
        let mut start = 0;
        for gap in gaps.iter().chain([&(end..end)]) {
            source.read(start..gap.start, &mut |at, chunk| {
                both.iter_mut().for_each(|analysis| analysis.push(&copying(chunk), start + at + chunk.len()));
            })?;
            both.iter_mut().for_each(|analysis| analysis.seek(gap.end));
            start = gap.end;
        }
        both.into_iter().try_for_each(|analysis| analysis.read())
    }

    /// Of what the analyses now hold.
    fn reading(&self, gaps: &[Range<usize>], tapered: bool) -> Result<Reading, Error> {
        let Self { listed, wide, count } = self;
        let lines = listed.harmonics[..*count].iter().zip(&listed.uncertainties);
        let lines = lines.map(|(&harmonic, &uncertainty)| Line {
            harmonic,
            uncertainty,
            floor: SQRT_2 * uncertainty,
        });
        let reach = reach_for(listed.request.periods()) as f64;
        let len = listed.request.len;
        let used_len = len - gaps.iter().map(|gap| gap.end.min(len) - gap.start.min(len)).sum::<usize>();
        Ok(Reading {
            lines: memory::collect(lines)?,
            higher: memory::collect(wide.harmonics.iter().skip(*count).map(|harmonic| harmonic.amplitude))?,
            fitted_len: used_len,
            // A taper takes one bin from each side, and leaves only about every other independent.
            bins: if tapered { reach - 1.0 } else { 2.0 * reach },
            levels: wide.levels[0],
            used_len,
            tapered,
            gaps: memory::collect(gaps.iter().cloned())?,
            blocks: None,
            movement: Movement::default(),
        })
    }
}
