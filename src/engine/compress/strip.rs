//! A *strip*: the tiers and totals of some columns of the long row, kept in memory between passes.
//!
//! This is the [order of additions](Order) carried out. A strip keeps no count of its own: what each tier holds follows
//! from how many rows a column has had, which the caller tells it. A tier that the order counts as empty holds
//! leftovers, and is never read.

use std::ops::Range;

use num_traits::Zero;

use super::compressor::Compressor;
use super::fold::finish_columns;
use super::passes::Passes;
use super::plain::PlainRows;
use super::totals;
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory::{self, Buffer};
use crate::base::sample::Samples;
use crate::base::scalar::Scalar;
use crate::base::simd::Unit;
use crate::engine::loops::{PASS_ROWS, Pass, REGISTER_ROWS};
use crate::engine::recipe::{MOST_REGISTER_LINES, Order, Patch, PlainLoop, Portion, Recipe, Spot};

/// A part of a record's samples.
#[derive(Clone, Copy)]
pub(super) struct Chunk<'a, A> {
    pub samples: Samples<'a, A>,
    /// Which scalar of the record is their first.
    pub position: usize,
}

pub(super) struct Strip<U: Unit> {
    /// The columns of the long row that the strip stands for.
    columns: Range<usize>,
    /// Scalars from one plane to the next.
    pitch: usize,
    /// And from one tier to the next.
    tier_pitch: usize,
    /// The planes of tier 0, then those of tier 1, and so on.
    tiers: Buffer<U::Float>,
    /// The parts of the first plane's totals, then the second's. Empty if the order has none.
    totals: Buffer<U::Total>,
    /// A row for each pass of a group. Empty unless the intake takes whole tiers.
    pass_sums: Buffer<U::Float>,
}

/// The lengths of a strip's buffers.
struct StripLengths {
    pitch: usize,
    tiers: usize,
    totals: usize,
    pass_sums: usize,
}

impl<U: Unit> Strip<U> {
    fn lengths(recipe: &Recipe, width: usize) -> StripLengths {
        let pitch = width.next_multiple_of(memory::per_line::<U::Float>());
        let tier = recipe.planes() * pitch;
        let parts = if recipe.order.has_totals { totals::parts::<U::Float, U::Total>() } else { 0 };
        let pass_sums = if recipe.intake.whole_tiers { REGISTER_ROWS / PASS_ROWS * width } else { 0 };
        StripLengths { pitch, tiers: recipe.order.tiers * tier, totals: parts * tier, pass_sums }
    }

    pub fn bytes(recipe: &Recipe, width: usize) -> Estimate {
        let StripLengths { tiers, totals, pass_sums, .. } = Self::lengths(recipe, width);
        estimate::vector::<U::Float>(tiers + pass_sums) + estimate::vector::<U::Total>(totals)
    }

    /// With room for `width` columns. It must be [`reset`](Self::reset) before use.
    pub fn new(recipe: &Recipe, width: usize) -> Result<Self, Error> {
        let StripLengths { pitch, tiers, totals, pass_sums } = Self::lengths(recipe, width);
        Ok(Self {
            columns: 0..0,
            pitch,
            tier_pitch: recipe.planes() * pitch,
            tiers: Buffer::new(tiers)?,
            totals: Buffer::new(totals)?,
            pass_sums: Buffer::new(pass_sums)?,
        })
    }

    /// Makes it stand for these columns, before their first row.
    #[inline]
    pub fn reset(&mut self, columns: Range<usize>) {
        self.columns = columns;
        self.totals.fill(U::Total::zero());
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.columns = other.columns.clone();
        self.tiers.copy_from_slice(&other.tiers);
        self.totals.copy_from_slice(&other.totals);
    }

    /// Where `tier` has `column` of the long row.
    #[inline]
    fn place(&self, tier: usize, column: usize) -> usize {
        tier * self.tier_pitch + column - self.columns.start
    }

    /// Adds this strip's part of some patches, whose samples lie within `chunk`.
    pub fn add(
        &mut self,
        plan: &Compressor<U>,
        patches: &[Patch],
        chunk: &Chunk<'_, U::Float>,
        passes: &mut Passes<U::Float>,
    ) {
        for patch in patches {
            let Some(mut patch) = patch.clip(&self.columns) else { continue };
            while !patch.rows.is_empty() {
                patch.rows.start += self.add_portion(plan, &patch, chunk, passes);
            }
        }
    }

    /// Adds the first rows of a patch, as many as one loop takes, and returns how many those are.
    ///
    /// Out of line, since most patches of a stream are one portion, and would not repay what a loop prepares.
    #[inline(never)]
    fn add_portion(
        &mut self,
        plan: &Compressor<U>,
        patch: &Patch,
        chunk: &Chunk<'_, U::Float>,
        passes: &mut Passes<U::Float>,
    ) -> usize {
        let recipe = &plan.recipe;
        let width = recipe.order.width;
        let first = Spot { row: patch.rows.start, column: patch.columns.start };
        let columns = patch.columns.end - first.column;
        let start = first.row * width + first.column - chunk.position;

        let takes_tiers = recipe.intake.whole_tiers && columns == width;
        let portion = if takes_tiers && let Some(portion) = Portion::whole_tier(&patch.rows) {
            self.fill_tier(plan, &portion, chunk.samples.starting_at(start), passes);
            portion
        } else {
            let portion = Portion::first_of(&patch.rows, recipe);
            let place = |tier: usize| self.place(tier, first.column);
            let pass = Pass {
                start,
                grouping: portion.grouping,
                from: portion.from.map(place),
                to: place(portion.tier),
                onto: portion.onto,
                pitch: self.pitch,
                unrolled: recipe.intake.unrolled,
                ..Pass::new(columns, portion.rows, width)
            };
            passes.add(plan, &chunk.samples, first, &pass, &mut self.tiers);
            portion
        };

        let added = first.row..first.row + portion.rows;
        if recipe.order.is_full(portion.tier, added.end) {
            self.carry(plan, &Patch { rows: added, columns: patch.columns.clone() }, Some(portion.tier));
        }
        portion.rows
    }

    /// Adds a portion that is a whole tier, with the register loop. That takes only floats, so other samples first go
    /// through the general loop, which sums each pass of them as a record of its own.
    #[inline(never)]
    fn fill_tier(
        &mut self,
        plan: &Compressor<U>,
        portion: &Portion,
        samples: Samples<'_, U::Float>,
        passes: &mut Passes<U::Float>,
    ) {
        let width = plan.recipe.order.width;
        let (floats, rows) = if let Samples::Own(floats) = samples {
            (floats, portion.rows)
        } else {
            let records = portion.rows / PASS_ROWS;
            let pass =
                Pass { records, hop: PASS_ROWS * width, pitch: width, ..Pass::new(width, PASS_ROWS, width) };
            // There is no weight or phase that would depend on where the rows are.
            passes.add(plan, &samples, Spot::FIRST, &pass, &mut self.pass_sums);
            (&*self.pass_sums, records)
        };
        let place = self.place(portion.tier, 0);
        let register_loop = PlainLoop::Registers { lines: MOST_REGISTER_LINES };
        PlainRows::one_record(width, rows).add(
            plan.unit,
            register_loop,
            floats,
            &mut self.tiers[place..][..width],
        );
    }

    /// Passes over this strip's part of a patch, as if its samples were zero.
    pub fn skip(&mut self, plan: &Compressor<U>, patch: &Patch) {
        if let Some(patch) = patch.clip(&self.columns) {
            self.carry(plan, &patch, None);
        }
    }

    /// Brings the tiers from before a patch's rows to after them, as a counter carries its digits. `written` is the tier
    /// that those rows have just been added to, or `None` if they are skipped.
    #[inline(never)]
    fn carry(&mut self, plan: &Compressor<U>, patch: &Patch, written: Option<usize>) {
        let order = &plan.recipe.order;
        let mut was_written = written.is_some();
        for tier in written.unwrap_or(0)..order.tiers {
            let holds_a_sum = was_written || order.held(tier, patch.rows.start) > 0;
            let fills = order.fills(tier, &patch.rows);
            if holds_a_sum && fills {
                self.hand_on(plan, patch, tier);
            }
            // Skipped rows count as held, so a tier that has only those must hold zero and not leftovers.
            let holds_leftovers = fills || !holds_a_sum;
            if holds_leftovers && order.held(tier, patch.rows.end) > 0 {
                self.clear(&plan.recipe, tier, &patch.columns);
            }
            if !fills {
                break;
            }
            was_written = holds_a_sum;
        }
    }

    /// Adds a full tier to the one above it, or to the totals.
    #[inline(never)]
    fn hand_on(&mut self, plan: &Compressor<U>, patch: &Patch, tier: usize) {
        let recipe = &plan.recipe;
        let pitch = self.pitch;
        let columns = patch.columns.len();
        let place = self.place(tier, patch.columns.start);
        if tier + 1 < recipe.order.tiers {
            let (full, above) = self.tiers[place..].split_at_mut(self.tier_pitch);
            let onto = recipe.order.held(tier + 1, patch.rows.start) > 0;
            for plane in 0..recipe.planes() {
                let full = &full[plane * pitch..][..columns];
                let above = &mut above[plane * pitch..][..columns];
                if onto {
                    plan.unit.compile(
                        #[inline(always)]
                        || add_onto(above, full),
                    );
                } else {
                    above.copy_from_slice(full);
                }
            }
        } else {
            let phase = plan.phases.as_ref().map(|phases| phases.of_group(patch.rows.start));
            let totals = &mut self.totals[patch.columns.start - self.columns.start..];
            let full = &self.tiers[place..];
            plan.unit.compile(
                #[inline(always)]
                || totals::add_group(totals, full, columns, pitch, phase),
            );
        }
    }

    fn clear(&mut self, recipe: &Recipe, tier: usize, columns: &Range<usize>) {
        let place = self.place(tier, columns.start);
        for plane in 0..recipe.planes() {
            self.tiers[place + plane * self.pitch..][..columns.len()].fill(Zero::zero());
        }
    }

    /// Closes the sums after `position` scalars of the record, and writes them to the strip's part of the long row.
    pub fn finish(&mut self, plan: &Compressor<U>, position: usize, long_row: &mut [U::Float]) {
        let order = &plan.recipe.order;
        let end = order.locate(position);
        self.close_group(plan, 0..end.column, end.row + 1);
        self.close_group(plan, end.column..order.width, end.row);
        if order.has_totals {
            let plane_pitch = totals::parts::<U::Float, U::Total>() * self.pitch;
            finish_columns(plan, &self.totals, plane_pitch, self.columns.clone(), long_row);
        } else {
            let top = self.place(order.tiers - 1, self.columns.start);
            finish_columns(plan, &self.tiers[top..], self.pitch, self.columns.clone(), long_row);
        }
    }

    /// Skips to the end of the group, in columns that have had `rows` rows. That carries every tier to the top.
    fn close_group(&mut self, plan: &Compressor<U>, columns: Range<usize>, rows: usize) {
        let order: &Order = &plan.recipe.order;
        // Without totals the top tier is the result, so it must hold a sum even after no rows.
        let least = if order.has_totals { rows } else { rows.max(1) };
        let group_end = least.next_multiple_of(order.group_rows());
        self.skip(plan, &Patch { rows: rows..group_end, columns });
    }
}

#[inline(always)]
fn add_onto<A: Scalar>(sums: &mut [A], more: &[A]) {
    for (sum, &x) in sums.iter_mut().zip(more) {
        *sum = *sum + x;
    }
}
