//! Running one pass of the general loop, for samples of any type and whatever the plan multiplies them by.
//!
//! The loop is compiled for floats with each factor, and for each signed sample type with none. A copy for every mix would
//! take too long to build. So any other samples are *staged*: converted a piece at a time, and then added as floats.

use num_complex::Complex;
use num_traits::Zero;

use super::compressor::Compressor;
use super::window::{Loadable, RowsAt, SPREAD_RUN};
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory::Buffer;
use crate::base::sample::{Samples, Visit};
use crate::base::scalar::Scalar;
use crate::base::simd::{Source, Unit};
use crate::engine::loops::{Factor, General, Job, PASS_ROWS, Pass, Turns, Unweighted, Widening};
use crate::engine::recipe::{Order, Recipe};

/// Scalars that are staged at a time. They stay in L1.
const STAGED_SCALARS: usize = 4096;

/// How a pass gets its samples.
#[derive(Clone, Copy)]
pub(super) enum Loading<'a, A> {
    /// The loop reads these floats where they are.
    Floats(&'a [A]),
    /// The loop converts them as it reads them.
    Converting,
    /// They are copied as floats first.
    Staged,
}

impl<'a, A: Scalar> Loading<'a, A> {
    #[inline]
    pub fn of(recipe: &Recipe, samples: Samples<'a, A>) -> Self {
        if recipe.weighs_first() {
            Self::Staged
        } else if let Samples::Own(floats) = samples {
            Self::Floats(floats)
        } else if recipe.is_weighted() || samples.is_unsigned() {
            Self::Staged
        } else {
            Self::Converting
        }
    }
}

/// Where a pass starts in the record.
#[derive(Clone, Copy)]
pub(super) struct PassStart {
    pub row: usize,
    pub scalar: usize,
}

/// Records that lie in one piece of memory.
#[derive(Clone, Copy)]
pub(super) struct Records {
    pub count: usize,
    /// Scalars from one to the next.
    pub hop: usize,
}

/// The working memory of passes. Buffers that a plan does not need are empty.
pub(super) struct Passes<A> {
    staged: Buffer<A>,
    /// A weight for each scalar of a staged row.
    weights: Buffer<A>,
    /// A phase for each row of a pass, if the plan has no table of them.
    phases: Buffer<Complex<A>>,
}

/// The lengths of those buffers.
struct PassLengths {
    staged: usize,
    weights: usize,
    phases: usize,
}

impl PassLengths {
    fn of(recipe: &Recipe) -> Self {
        let staged = STAGED_SCALARS.min(recipe.order.scalars);
        Self {
            staged,
            weights: if recipe.weighs_first() { staged + SPREAD_RUN } else { 0 },
            phases: if recipe.shape.has_offset() { PASS_ROWS } else { 0 },
        }
    }
}

impl<A: Scalar> Passes<A> {
    pub fn bytes(recipe: &Recipe) -> Estimate {
        let PassLengths { staged, weights, phases } = PassLengths::of(recipe);
        estimate::vector::<A>(staged + weights) + estimate::vector::<Complex<A>>(phases)
    }

    pub fn new(recipe: &Recipe) -> Result<Self, Error> {
        let PassLengths { staged, weights, phases } = PassLengths::of(recipe);
        Ok(Self {
            staged: Buffer::new(staged)?,
            weights: Buffer::new(weights)?,
            phases: Buffer::new(phases)?,
        })
    }

    /// The `OnePass` route. Writes the long rows of whole records end to end, and then those of a second plane.
    #[inline]
    pub fn add_records<U: Unit<Float = A>>(
        &mut self,
        plan: &Compressor<U>,
        samples: Samples<'_, A>,
        records: Records,
        sums: &mut [A],
    ) {
        let Order { width, rows, scalars, .. } = plan.recipe.order;
        let whole =
            Pass { records: records.count, hop: records.hop, pitch: width, ..Pass::new(width, rows, width) };
        let last_row_width = scalars - (rows - 1) * width;
        self.add(
            plan,
            samples,
            PassStart { row: 0, scalar: 0 },
            &Pass { columns: last_row_width, ..whole },
            sums,
        );
        if last_row_width == width {
            return;
        }
        // The last row is incomplete, so the other columns have a row fewer.
        if rows > 1 {
            let pass = Pass { columns: width - last_row_width, rows: rows - 1, to: last_row_width, ..whole };
            let start = PassStart { row: 0, scalar: last_row_width };
            self.add(plan, samples.starting_at(last_row_width), start, &pass, sums);
        } else {
            for row in sums.chunks_mut(width).take(records.count * plan.recipe.planes()) {
                row[last_row_width..].fill(Zero::zero());
            }
        }
    }

    /// Does a pass. `samples` begins with its first scalar.
    pub fn add<U: Unit<Float = A>>(
        &mut self,
        plan: &Compressor<U>,
        samples: Samples<'_, A>,
        start: PassStart,
        pass: &Pass,
        sums: &mut [A],
    ) {
        match Loading::of(&plan.recipe, samples) {
            Loading::Floats(samples) => {
                let at = RowsAt { start: start.scalar, stride: pass.stride };
                let phases = plan.row_phases().map(|all| all.of_rows(start.row, pass.rows, &mut self.phases));
                for plane in 0..plan.recipe.window_planes() {
                    let weights = plan.window.as_ref().and_then(|window| window.loadable(plane, at));
                    let sums = &mut sums[plane * pass.records * pass.pitch..];
                    FloatPass { unit: plan.unit, samples, pass, sums }.add(weights, phases.map(Turns));
                }
            }
            Loading::Converting => samples.visit(ConvertingPass { unit: plan.unit, pass, sums }),
            Loading::Staged => self.add_staged(plan, samples, start, pass, sums),
        }
    }

    /// Does a pass in pieces. A piece is one term of one record, and as many columns as the stage then holds.
    ///
    /// Out of line, so that other passes do not pay for its copies of the pass.
    #[inline(never)]
    fn add_staged<U: Unit<Float = A>>(
        &mut self,
        plan: &Compressor<U>,
        samples: Samples<'_, A>,
        start: PassStart,
        pass: &Pass,
        sums: &mut [A],
    ) {
        let Compressor { unit, zero, .. } = *plan;
        let phases = plan.row_phases().map(|all| all.of_rows(start.row, pass.rows, &mut self.phases));
        let one_record = Pass { records: 1, ..*pass };
        // A power of two leaves the pieces whole tiles wide.
        let piece_rows = pass.term_rows.min(pass.rows).next_power_of_two();
        let piece_columns = STAGED_SCALARS / piece_rows;
        for record in 0..pass.records {
            for first_row in (0..pass.rows).step_by(pass.term_rows) {
                let turns = phases.map(|phases| Turns(&phases[first_row..]));
                for first_column in (0..pass.columns).step_by(piece_columns) {
                    let columns = piece_columns.min(pass.columns - first_column);
                    let piece = one_record.term_as_pass(first_row, columns);
                    let corner = first_row * pass.stride + first_column;
                    let staged = &mut self.staged[..piece.rows * columns];
                    let widening = Widening { zero, columns, stride: pass.stride, to: staged };
                    widening.run(unit, samples.starting_at(record * pass.hop + corner));

                    let at = RowsAt { start: start.scalar + corner, stride: pass.stride };
                    if let Some(window) = plan.window.as_ref().filter(|_| plan.recipe.weighs_first()) {
                        unit.compile(
                            #[inline(always)]
                            || window.multiply(at, columns, staged, &mut self.weights),
                        );
                    }
                    for plane in 0..plan.recipe.window_planes() {
                        let weights = plan.window.as_ref().and_then(|window| window.loadable(plane, at));
                        let sums = &mut sums[(plane * pass.records + record) * pass.pitch + first_column..];
                        FloatPass { unit, samples: staged, pass: &piece, sums }.add(weights, turns);
                    }
                }
            }
        }
    }
}

/// A pass over floats, which waits for its factor.
struct FloatPass<'a, U: Unit> {
    unit: U,
    samples: &'a [U::Float],
    pass: &'a Pass,
    sums: &'a mut [U::Float],
}

impl<U: Unit> FloatPass<'_, U> {
    #[inline]
    fn add(self, weights: Option<Loadable<'_, U::Float>>, turns: Option<Turns<'_, U::Float>>) {
        match (weights, turns) {
            (None, None) => self.add_times(Unweighted),
            (None, Some(turns)) => self.add_times(turns),
            (Some(Loadable::Single(weights)), None) => self.add_times(weights),
            (Some(Loadable::Pairs(weights)), None) => self.add_times(weights),
            (Some(Loadable::Single(weights)), Some(turns)) => self.add_times((weights, turns)),
            (Some(Loadable::Pairs(weights)), Some(turns)) => self.add_times((weights, turns)),
        }
    }

    #[inline(always)]
    fn add_times(self, factor: impl Factor<U::Float>) {
        let Self { unit, samples, pass, sums } = self;
        unit.run(General(Job { samples, factor, pass, sums }));
    }
}

/// A pass with no factor, which waits for its samples' type.
struct ConvertingPass<'a, U: Unit> {
    unit: U,
    pass: &'a Pass,
    sums: &'a mut [U::Float],
}

impl<U: Unit> Visit<U::Float> for ConvertingPass<'_, U> {
    type Output = ();

    #[inline(always)]
    fn visit<S: Source<U::Float>>(self, samples: S) {
        // The test spares the compiler the loops that could never run.
        if const { U::HAS_VECTORS && S::IS_TAKEN && !S::UNSIGNED } {
            self.unit.run(General(Job { samples, factor: Unweighted, pass: self.pass, sums: self.sums }));
        } else {
            unreachable!("a plan does not take these samples, or stages them");
        }
    }
}
