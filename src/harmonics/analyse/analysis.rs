//! The state of an analyser: where it is in the record, its sums so far, and its last results.

use std::ops::Range;

use super::choice::{self, Summing};
use crate::base::angle::Angle;
use crate::base::error::{Error, check_length, check_value};
use crate::base::heap::Heap;
use crate::base::shape::Shape;
use crate::harmonics::harmonic::Harmonic;
use crate::harmonics::levels::Levels;
use crate::harmonics::method::Method;
use crate::harmonics::numeric::fraction::Fraction;
use crate::harmonics::setup::input::Reader;
use crate::harmonics::setup::orders::Orders;
use crate::harmonics::setup::request::{Extent, Request};
use crate::harmonics::solve::coverage::Coverage;
use crate::harmonics::solve::dense::DenseMethod;
use crate::harmonics::solve::drift::Drift;
use crate::harmonics::solve::fit::{Fit, place};
use crate::harmonics::solve::meter::Meter;
use crate::harmonics::solve::near::{ChannelSums, Surroundings};
use crate::harmonics::solve::report::{Conditions, MOST_WINDOWED_GAIN};
use crate::harmonics::solve::solver::{NEARLY_DIAGONAL, off_diagonal};
use crate::harmonics::sums::exact::{ExactSums, Feed};
use crate::harmonics::sums::layout::{Task, precision_for};
use crate::harmonics::sums::plain::PlainSums;
use crate::harmonics::sums::teeth::reach_for;

/// About how many fits `measure` makes of a record.
const FITS_TO_MEASURE: f64 = 8.0;

/// The sums that a [`Summing`] calls for.
#[allow(clippy::large_enum_variant, reason = "an analyser has only one")]
pub(super) enum RecordSums {
    /// The samples are pushed here.
    Exact(ExactSums),
    /// The owner compresses the samples, and fills the row before each read.
    Plain(PlainSums),
}

impl RecordSums {
    /// For a request that [needs the residual](Request::needs_residual).
    pub fn exact(&self) -> &ExactSums {
        let Self::Exact(sums) = self else { unreachable!("such a request never gets plain sums") };
        sums
    }
}

/// It is made in a box, since its few kilobytes would else be copied at each return.
pub(crate) struct Analysis {
    /// Of the whole record.
    pub shape: Shape,
    /// With the samples that count, and the harmonics that they can measure.
    pub request: Request,
    pub method: Method,
    pub position: usize,
    pub harmonics: Vec<Harmonic>,
    /// These two are empty unless they were asked for.
    pub levels: Vec<Levels>,
    pub uncertainties: Vec<f64>,
    /// Where the last gap ended.
    resumed: usize,
    pub(super) sums: RecordSums,
    /// For plain sums whose rows are not whole periods.
    drift: Option<Drift>,
    pub(super) coverage: Coverage,
    pub(super) fit: Fit,
    /// Whether the matrix that was factored last is that of a whole record. The next such record has the same.
    pub(super) is_factored: bool,
    pub(super) conditions: Conditions,
    meter: Option<Meter>,
}

impl Analysis {
    /// `request` has been checked.
    #[inline(never)]
    pub fn new(request: Request, shape: Shape, window: Option<&[f64]>) -> Result<Box<Self>, Error> {
        let extent = if window.is_some() { Extent::AllSamples } else { Extent::WholePeriods };
        let (request, orders) = request.measurable(extent)?;
        if let Some(window) = window {
            check_length("window", shape.len, window.len())?;
            let sum: f64 = window.iter().sum();
            check_value("the sum of the window", sum, sum > 0.0 && sum.is_finite(), "above 0 and finite")?;
        }
        let task = task(&request, orders, &shape);
        Self::with(request, orders, shape, window, Summing::choose(&request, &task, window), 1.0)
    }

    /// With exact sums and no window, in memory that does not grow with the record.
    pub fn bounded(request: Request, shape: Shape, extent: Extent) -> Result<Box<Self>, Error> {
        let (request, orders) = request.measurable(extent)?;
        let summing = Summing::bounded(&request, &task(&request, orders, &shape));
        Self::with(request, orders, shape, None, summing, FITS_TO_MEASURE)
    }

    /// `request` is measurable. It is refused if so many `fits` of the record would take minutes.
    fn with(
        request: Request,
        orders: Orders,
        shape: Shape,
        window: Option<&[f64]>,
        summing: Summing,
        fits: f64,
    ) -> Result<Box<Self>, Error> {
        let task = task(&request, orders, &shape);
        let method = summing.method();
        let channels = shape.channels;

        let uncertainties = if request.uncertainty { request.count } else { 0 };
        let mut conditions = Conditions::exact(request.sample_rate, request.fundamental, request.len);
        if let Summing::Plain(_) = summing {
            conditions.epsilon = conditions.epsilon.max(request.epsilon);
        }
        if window.is_some() {
            conditions.most_gain = MOST_WINDOWED_GAIN;
        }
        let mut analysis = Heap::make(&|heap| {
            let mut drift = None;
            let sums = match summing {
                Summing::Exact(method) => {
                    RecordSums::Exact(ExactSums::new(heap, task, task.layout(method), Feed::Chunks)?)
                }
                Summing::Plain(fraction) => {
                    let cycles = (fraction.cycles as f64).copysign(request.fundamental);
                    if choice::drift(&request, fraction) != 0.0 {
                        let row_angle = Angle::new(cycles, fraction.bins as f64);
                        drift = Some(Drift::new(heap, task.angle, row_angle, task.len, orders)?);
                    }
                    RecordSums::Plain(PlainSums::new(heap, task, cycles, fraction.bins)?)
                }
            };
            heap.boxed(Self {
                shape,
                request,
                method,
                position: 0,
                harmonics: heap.filled(Harmonic::default(), request.count.saturating_mul(channels))?,
                levels: heap.filled(Levels::UNKNOWN, if request.levels { channels } else { 0 })?,
                uncertainties: heap.filled(f64::NAN, uncertainties.saturating_mul(channels))?,
                resumed: 0,
                sums,
                drift,
                coverage: Coverage::new(heap, &task, orders.unknowns(), method, window)?,
                fit: Fit::new(heap, channels, orders)?,
                is_factored: false,
                conditions,
                meter: if request.levels { Some(Meter::new(heap, channels, orders)?) } else { None },
            })
        })?;
        analysis.check_time(0..request.len, fits)?;
        // The check may have added up a window.
        analysis.coverage.reset();
        Ok(analysis)
    }

    /// Refuses so many `fits` of the samples up to the end of `run`, if they would take minutes.
    fn check_time(&mut self, run: Range<usize>, fits: f64) -> Result<(), Error> {
        let orders = self.fit.orders;
        let channels = self.shape.channels as f64;
        let reach = if self.request.uncertainty { self.sums.exact().task.reach } else { 0 };
        // These two count sweeps. Solving takes none if the matrix is nearly diagonal.
        let near_bins = fits * channels * reach as f64 / 4.0;
        let solving = fits * (1.0 + channels);
        orders.check_time(near_bins + solving).or_else(|error| {
            let is_nearly_diagonal = off_diagonal(self.coverage.column(run)) < NEARLY_DIAGONAL;
            if is_nearly_diagonal { orders.check_time(near_bins) } else { Err(error) }
        })
    }

    /// Where the compressed signal must be put before a read. Empty if the sums are exact, and need none.
    pub fn row(&mut self) -> &mut [f64] {
        match &mut self.sums {
            RecordSums::Plain(sums) => &mut sums.row,
            RecordSums::Exact(_) => &mut [],
        }
    }

    /// The radians that the highest harmonic gains on that of the rows, over the record.
    pub fn drift(&self) -> f64 {
        match self.method {
            Method::Compressed { cycles, bins } => choice::drift(&self.request, Fraction { cycles, bins }),
            Method::Separate => 0.0,
        }
    }

    /// The position, within the samples that count.
    #[inline]
    pub fn used(&self) -> usize {
        self.position.min(self.request.len)
    }

    /// The samples that count since the last gap.
    pub(super) fn run(&self) -> Range<usize> {
        self.resumed..self.used()
    }

    /// Goes on to sample `end`, with the samples that `reader` starts with.
    pub fn push(&mut self, reader: Reader<'_>, end: usize) {
        let start = self.used();
        self.position = end;
        let samples = start..self.used();
        if let RecordSums::Exact(sums) = &mut self.sums {
            sums.push(reader, samples, self.coverage.window());
        }
    }

    pub fn seek(&mut self, position: usize) {
        let run = self.run();
        self.position = position;
        let is_gap = self.used() > run.end;
        if !is_gap {
            return;
        }
        self.resumed = self.used();
        self.is_factored = false;
        if !run.is_empty() {
            self.coverage.close(run.clone());
            if let Some(drift) = &mut self.drift {
                drift.close(run);
            }
        }
    }

    /// Fits the samples so far, and fills the results.
    #[inline(never)]
    pub fn read(&mut self) -> Result<(), Error> {
        let weight = self.coverage.column(self.run())[0].re;
        check_value("the weight of the samples so far", weight, weight > 0.0, "above 0; push more first")?;
        self.check_time(self.run(), 1.0)?;
        self.conditions.weight = weight;
        match &mut self.sums {
            RecordSums::Exact(sums) => {
                sums.read();
                self.fit.load(sums);
            }
            RecordSums::Plain(sums) => {
                for scalar in 0..self.shape.sample_scalars() {
                    place(self.fit.orders, scalar, sums.sums(scalar), &mut self.fit.sums);
                }
            }
        }
        self.solve();
        self.conditions.report(&self.fit, &mut self.harmonics);
        if let Some(meter) = &mut self.meter {
            meter.report(&mut self.fit, &self.conditions, &mut self.levels);
        }
        if self.request.uncertainty {
            self.report_uncertainties();
        }
        Ok(())
    }

    fn report_uncertainties(&mut self) {
        let sums = self.sums.exact();
        let run = self.run();
        let coverage = self.coverage.combed(run);
        for (channel, out) in self.uncertainties.chunks_exact_mut(self.request.count).enumerate() {
            let sums = ChannelSums::of(sums, channel, self.shape.complex);
            Surroundings { fit: &self.fit, channel, sums, coverage }.uncertainties(&self.conditions, out);
        }
    }

    fn solve(&mut self) {
        let run = self.run();
        let is_whole = run.len() == self.request.len;
        let is_factored = std::mem::replace(&mut self.is_factored, is_whole) && is_whole;
        let fit = &mut self.fit;
        match &mut self.drift {
            None if is_factored => fit.solve_again(),
            None => fit.solve(self.coverage.column(run)),
            Some(drift) if is_factored => drift.solve(fit),
            Some(drift) => {
                // The drift's system gives the amplitudes, but a report needs their gains too.
                match drift.factor(run.clone(), self.request.epsilon) {
                    DenseMethod::Jacobi { .. } => fit.solver.assume_diagonal(fit.orders.unknowns()),
                    DenseMethod::Elimination => fit.solver.factor(self.coverage.column(run)),
                }
                drift.solve(fit);
            }
        }
    }

    pub fn reset(&mut self) {
        self.position = 0;
        self.resumed = 0;
        self.levels.fill(Levels::UNKNOWN);
        self.uncertainties.fill(f64::NAN);
        self.coverage.reset();
        self.drift.iter_mut().for_each(Drift::reset);
        if let RecordSums::Exact(sums) = &mut self.sums {
            sums.reset();
        }
    }
}

fn task(request: &Request, orders: Orders, shape: &Shape) -> Task {
    let epsilon = if request.needs_residual() { f64::EPSILON } else { request.epsilon };
    let angle = Angle::new(request.fundamental, request.sample_rate);
    let reach = if request.uncertainty { reach_for(request.periods()) } else { 0 };
    Task { len: request.len, reach, precision: precision_for(epsilon), ..Task::new(shape, angle, orders.top) }
}
