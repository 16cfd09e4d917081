//! A window's weights, in the type that the rows are added in.

use crate::base::cast;
use crate::base::error::{Error, check_value};
use crate::base::estimate::{self, Estimate};
use crate::base::memory::{self, Buffer};
use crate::base::options::Direction;
use crate::base::phase::Step;
use crate::base::scalar::Scalar;
use crate::base::shape::Shape;
use crate::base::simd::MOST_LANES;
use crate::engine::loops::Weights;
use crate::engine::recipe::{Recipe, Sharing};

/// [`Window::multiply`] writes a weight this many times at once, so its room has this many to spare.
pub(super) const SPREAD_RUN: usize = 8;

pub(super) struct Window<A> {
    /// With a vector's worth of zeros after them, which a row's edge may load. A turned window has two planes of them.
    weights: Buffer<A>,
    plane_len: usize,
    sharing: Sharing,
    sample_scalars: usize,
}

/// Where the rows of a pass lie in the record, in scalars.
#[derive(Clone, Copy)]
pub(super) struct RowsAt {
    pub start: usize,
    pub stride: usize,
}

/// The weights of a pass, in the form that a loop loads.
#[derive(Clone, Copy)]
pub(super) enum Loadable<'a, A> {
    Single(Weights<'a, A, 1>),
    Pairs(Weights<'a, A, 2>),
}

impl<A: Scalar> Window<A> {
    /// How often each weight is kept.
    fn repeats(shape: Shape, sharing: Sharing) -> usize {
        if sharing == Sharing::None { shape.sample_scalars() } else { 1 }
    }

    fn plane_len(shape: Shape, sharing: Sharing) -> usize {
        (shape.len * Self::repeats(shape, sharing)).next_multiple_of(MOST_LANES) + MOST_LANES
    }

    pub fn bytes(recipe: &Recipe, sharing: Sharing) -> Estimate {
        estimate::vector::<A>(recipe.window_planes() * Self::plane_len(recipe.shape, sharing))
    }

    pub fn new(
        window: &[f64],
        recipe: &Recipe,
        sharing: Sharing,
        direction: Direction,
    ) -> Result<Self, Error> {
        let shape = recipe.shape;
        let repeats = Self::repeats(shape, sharing);
        let plane_len = Self::plane_len(shape, sharing);
        let mut weights = Buffer::<A>::new(recipe.window_planes() * plane_len)?;
        let (first, second) = weights.split_at_mut(plane_len);
        for (repeats, &weight) in first.chunks_exact_mut(repeats).zip(window) {
            let rounded: A = cast::from_f64(weight);
            check_value("a window weight", weight, rounded.is_finite(), "finite in the type of the sums")?;
            repeats.fill(rounded);
        }
        if recipe.turns_window {
            let phases = Step::new(shape.offset, shape.len, direction).multiples::<f64, A>(1, shape.len);
            let planes = first.chunks_exact_mut(repeats).zip(second.chunks_exact_mut(repeats));
            for ((re, im), (&weight, phase)) in planes.zip(window.iter().zip(phases)) {
                re.fill(cast::from_f64(weight * phase.re));
                im.fill(cast::from_f64(weight * phase.im));
            }
        }
        Ok(Self { weights, plane_len, sharing, sample_scalars: shape.sample_scalars() })
    }

    /// A weight for each sample, without any phase.
    pub fn to_f64(&self, recipe: &Recipe, direction: Direction) -> Result<Vec<f64>, Error> {
        let shape = recipe.shape;
        let weight = |plane: usize, sample: usize| -> f64 {
            cast::convert(self.weights[plane * self.plane_len + sample * Self::repeats(shape, self.sharing)])
        };
        if !recipe.turns_window {
            return memory::collect((0..shape.len).map(|sample| weight(0, sample)));
        }
        let phases = Step::new(shape.offset, shape.len, direction).multiples::<f64, A>(1, shape.len);
        memory::collect(
            phases
                .enumerate()
                .map(|(sample, phase)| weight(0, sample) * phase.re + weight(1, sample) * phase.im),
        )
    }

    /// `None` if the plan [weighs first](Recipe::weighs_first). Only a turned window has a `plane` 1.
    #[inline]
    pub fn loadable(&self, plane: usize, RowsAt { start, stride }: RowsAt) -> Option<Loadable<'_, A>> {
        let weights = &self.weights[plane * self.plane_len..];
        match self.sharing {
            Sharing::None => Some(Loadable::Single(Weights::new(weights, start, stride))),
            Sharing::Pairs => Some(Loadable::Pairs(Weights::new(weights, start, stride))),
            Sharing::Samples => None,
        }
    }

    /// Multiplies a copy of some rows, of `columns` scalars each, by weights that whole samples share. `room` is
    /// [`SPREAD_RUN`] longer than a row.
    #[inline(always)]
    pub fn multiply(&self, at: RowsAt, columns: usize, mut rows: &mut [A], room: &mut [A]) {
        let mut start = at.start;
        while let Some(row) = rows.split_off_mut(..columns) {
            self.spread(start, columns, room);
            row.iter_mut().zip(&*room).for_each(|(x, &weight)| *x = *x * weight);
            start += at.stride;
        }
    }

    /// Writes a weight for each of `columns` scalars from `start`.
    #[inline(always)]
    fn spread(&self, start: usize, columns: usize, room: &mut [A]) {
        let samples = start / self.sample_scalars..(start + columns).div_ceil(self.sample_scalars);
        let mut column = 0;
        let mut sample_end = self.sample_scalars - start % self.sample_scalars;
        for &weight in &self.weights[samples] {
            // A run may spill past its sample, where the next sample's overwrites it.
            while column < sample_end.min(columns) {
                room[column..column + SPREAD_RUN].fill(weight);
                column += SPREAD_RUN;
            }
            column = sample_end;
            sample_end += self.sample_scalars;
        }
    }
}
