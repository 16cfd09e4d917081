//! The whole record in *cells* of a few whole periods, each with a fit of its own at one frequency.
//!
//! How the fundamental's phase gains from cell to cell corrects that frequency. How far each cell lies from the mean of
//! all shows the clicks and the dropouts.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex;

use super::locate::SHORTENING;
use super::loud;
use super::source::Source;
use crate::base::error::Error;
use crate::base::memory;
use crate::harmonics::analyse::analysis::Analysis;
use crate::harmonics::numeric::angle::Angle;
use crate::harmonics::setup::input::copying;
use crate::harmonics::setup::request::{Extent, Request, mono};

/// The most cells. A gap is whole cells, so this is how finely its time is known.
const MOST_CELLS: usize = 1024;
/// With fewer, no cell can be told from the rest.
const LEAST_CELLS: usize = 4;
/// Noise alone could make a cell of fewer samples loud.
const LEAST_CELL_LEN: f64 = 32.0;
/// The orders of a cell's fit. Higher ones add alike to what every cell leaves over.
const ORDERS: usize = 15;
const CELL_SAMPLES_PER_ORDER: usize = 4;
/// Each round judges the cells by the mean of those that the last found quiet.
const ROUNDS: usize = 3;
/// Newton's steps toward the gain of phase. Each squares the error.
const STEPS: usize = 3;

struct Cell {
    samples: Range<usize>,
    /// The mean square of what its own fit leaves over.
    residual: f64,
    /// The same for the mean of the quiet cells' fits, but with its own constant.
    deviation: f64,
    is_quiet: bool,
}

impl Cell {
    fn time(&self) -> f64 {
        self.samples.start as f64 + self.samples.len() as f64 / 2.0
    }
}

pub(super) struct Cells {
    cells: Vec<Cell>,
    /// For each cell, the complex amplitude of each order from 1, with its phase at the record's first sample.
    amplitudes: Vec<Complex<f64>>,
    orders: usize,
    /// The most that any cell has.
    mean_square: f64,
}

/// What the cells tell.
#[derive(Default)]
pub(super) struct Findings {
    /// To add to the pace.
    pub correction: f64,
    /// The samples of the loud cells, in order. Empty unless they hold most of what one fit would leave over.
    pub gaps: Vec<Range<usize>>,
}

impl Cells {
    /// At the frequency of `request`. `None` if the record has too few.
    pub fn fit(source: &mut Source<'_>, request: &Request) -> Result<Option<Self>, Error> {
        let period = request.sample_rate / request.fundamental;
        let all_periods = ((source.len as f64 + 0.5) / period) as usize;
        // Near half the rate a tone beats with its mirror image, and a cell must span that too.
        let least_len = LEAST_CELL_LEN.max((1.0 - 2.0 / period).recip());
        let periods = all_periods.div_ceil(MOST_CELLS).max((least_len / period).ceil() as usize);
        let count = all_periods.div_ceil(periods);
        if count < LEAST_CELLS {
            return Ok(None);
        }
        let len = (periods as f64 * period).ceil() as usize;
        let orders =
            if request.folded { request.count } else { ORDERS }.min(ORDERS).min(len / CELL_SAMPLES_PER_ORDER);
        let request = Request { len, count: orders, levels: true, ..*request };
        let mut analysis = Analysis::bounded(request, mono(len), Extent::AllSamples)?;
        let orders = analysis.request.count;
        let angle = Angle::new(request.fundamental, request.sample_rate);

        let amplitudes = memory::reserve(count * orders)?;
        let mut all = Self { cells: memory::reserve(count)?, amplitudes, orders, mean_square: 0.0 };
        for cell in 0..count {
            // The last cell moves back, to end with the record's last period.
            let first_period = (cell * periods).min(all_periods - periods);
            let start = ((first_period as f64 * period) as usize).min(source.len - len);
            analysis.reset();
            source.read(start..start + len, &mut |at, chunk| {
                analysis.push(&copying(chunk), at + chunk.len())
            })?;
            analysis.read()?;
            all.push(start..start + len, &analysis, angle);
        }
        Ok(Some(all))
    }

    fn push(&mut self, samples: Range<usize>, analysis: &Analysis, angle: Angle) {
        let back = angle.at(-2 * samples.start as i128);
        let mut turn = Complex::ONE;
        for order in 1..=self.orders {
            turn = turn * back;
            self.amplitudes.push(analysis.at_start(order) * turn);
        }
        let levels = analysis.levels[0];
        self.mean_square = self.mean_square.max(levels.rms.powi(2));
        self.cells.push(Cell {
            samples,
            residual: levels.residual.powi(2).max(0.0),
            deviation: 0.0,
            is_quiet: true,
        });
    }

    /// `found_in` has the samples that gave the frequency, or is `None` if that is exact.
    pub fn judge(mut self, found_in: Option<Range<usize>>) -> Result<Findings, Error> {
        let mut gain = 0.0;
        for _ in 0..ROUNDS {
            gain = found_in.clone().map_or(0.0, |samples| self.gain(samples));
            self.fill_deviations(gain);
            let threshold = loud::threshold(self.cells.iter().map(|cell| cell.deviation), self.mean_square)?;
            self.cells.iter_mut().for_each(|cell| cell.is_quiet = cell.deviation <= threshold);
        }
        let gaps = self.gaps()?;
        let Some(found_in) = found_in else { return Ok(Findings { correction: 0.0, gaps }) };
        // A frequency that comes from all of an unbroken record had the harmonics' help, and is the better.
        let in_cells = self.cells[self.cells.len() - 1].samples.start;
        let knows_more = !gaps.is_empty() || found_in.len() < in_cells;
        Ok(Findings { correction: if knows_more { gain / TAU } else { 0.0 }, gaps })
    }

    /// How fast the fundamental's phase gains, in radians a sample.
    ///
    /// The phase is known well only near the samples that gave the frequency. So the line through the phases starts
    /// there, and is drawn ever further.
    fn gain(&self, found_in: Range<usize>) -> f64 {
        let middle = (found_in.start + found_in.end) as f64 / 2.0;
        let end = self.cells[self.cells.len() - 1].samples.end as f64;
        let mut half_span = found_in.len().max(LEAST_CELLS * self.cells[0].samples.len()) as f64 / 2.0;
        let mut gain = 0.0;
        loop {
            for _ in 0..STEPS {
                gain += self.step(gain, middle - half_span..middle + half_span);
            }
            if half_span >= middle.max(end - middle) {
                return gain;
            }
            half_span *= SHORTENING as f64;
        }
    }

    /// From a gain of `radians`, by the least-squares line through the phases of the quiet cells at these times. It is
    /// 0 if they are too few or have no fundamental.
    fn step(&self, radians: f64, times: Range<f64>) -> f64 {
        let cells = self.cells.iter().zip(self.amplitudes.iter().step_by(self.orders));
        let cells = cells.filter(|(cell, _)| cell.is_quiet && times.contains(&cell.time()));
        let count = cells.clone().count() as f64;
        let mean_time = cells.clone().map(|(cell, _)| cell.time()).sum::<f64>() / count;
        let turned = cells.map(|(cell, amplitude)| {
            let time = cell.time() - mean_time;
            (time, amplitude * Complex::cis(-radians * time))
        });
        let mean = turned.clone().map(|(_, amplitude)| amplitude).sum::<Complex<f64>>() / count;
        let mut time_squares = 0.0;
        let mut products = 0.0;
        for (time, amplitude) in turned {
            time_squares += time * time;
            products += time * (amplitude / mean).im;
        }
        let slope = products / time_squares;
        if slope.is_finite() { slope } else { 0.0 }
    }

    fn fill_deviations(&mut self, radians: f64) {
        let Self { cells, amplitudes, orders, .. } = self;
        let quiet = cells.iter().filter(|cell| cell.is_quiet).count() as f64;
        cells.iter_mut().for_each(|cell| cell.deviation = cell.residual);
        for order in 1..=*orders {
            let turned = |index: usize, cell: &Cell| {
                amplitudes[index * *orders + order - 1] * Complex::cis(-radians * order as f64 * cell.time())
            };
            let of_quiet = cells.iter().enumerate().filter(|(_, cell)| cell.is_quiet);
            let mean = of_quiet.map(|(index, cell)| turned(index, cell)).sum::<Complex<f64>>() / quiet;
            for (index, cell) in cells.iter_mut().enumerate() {
                cell.deviation += (turned(index, cell) - mean).norm_sqr() / 2.0;
            }
        }
    }

    fn gaps(&self) -> Result<Vec<Range<usize>>, Error> {
        let those = |quiet: bool| self.cells.iter().filter(move |cell| cell.is_quiet == quiet);
        let deviation = |quiet: bool| those(quiet).map(|cell| cell.deviation).sum();
        let mut gaps = memory::reserve(self.cells.len())?;
        if loud::hold_most(deviation(false), deviation(true)) {
            those(false).for_each(|cell| loud::add_gap(&mut gaps, cell.samples.clone()));
        }
        Ok(gaps)
    }
}
