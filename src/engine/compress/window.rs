//! A window's weights, in the type that the rows are added in.

use crate::base::cast;
use crate::base::error::{Error, check_value};
use crate::base::estimate::{self, Estimate};
use crate::base::memory::{self, Buffer};
use crate::base::options::Direction;
use crate::base::phase::Step;
use crate::base::scalar::Scalar;
use crate::base::simd::{MOST_LANES, Spread};
use crate::engine::loops::Weights;
use crate::engine::recipe::{Recipe, Spot};

pub(super) struct Window<A> {
    /// One for each sample, with a vector's worth of zeros after them, which a row's edge may load. A turned window has two
    /// planes of them.
    weights: Buffer<A>,
    plane_len: usize,
    /// Samples in a long row.
    row_samples: usize,
    /// Which weight each scalar gets, if a sample has several.
    spread: Option<Spread<A>>,
}

/// Fills the start of `rounded`.
pub(crate) fn round_weights<A: Scalar>(window: &[f64], rounded: &mut [A]) -> Result<(), Error> {
    for (rounded, &weight) in rounded.iter_mut().zip(window) {
        *rounded = cast::from_f64(weight);
        check_value("a window weight", weight, rounded.is_finite(), "finite in the type of the sums")?;
    }
    Ok(())
}

impl<A: Scalar> Window<A> {
    fn plane_len(recipe: &Recipe) -> usize {
        recipe.shape.len.next_multiple_of(MOST_LANES) + MOST_LANES
    }

    pub fn bytes(recipe: &Recipe) -> Estimate {
        estimate::vector::<A>(recipe.window_planes() * Self::plane_len(recipe))
            + Spread::<A>::bytes(recipe.shape.sample_scalars())
    }

    #[inline(never)]
    pub fn new(window: &[f64], recipe: &Recipe, direction: Direction) -> Result<Self, Error> {
        let shape = recipe.shape;
        let plane_len = Self::plane_len(recipe);
        let mut weights = Buffer::<A>::new(recipe.window_planes() * plane_len)?;
        let (first, second) = weights.split_at_mut(plane_len);
        round_weights(window, first)?;
        if recipe.turns_window {
            let step = Step::new(shape.offset, shape.len, direction);
            step.for_each_run(shape.len, |samples, phases| {
                let planes = first[samples.clone()].iter_mut().zip(&mut second[samples.clone()]);
                for ((re, im), (&weight, phase)) in planes.zip(window[samples].iter().zip(phases)) {
                    *re = cast::from_f64(weight * phase.re);
                    *im = cast::from_f64(weight * phase.im);
                }
            });
        }
        let sample_scalars = shape.sample_scalars();
        let spread = if sample_scalars > 1 { Some(Spread::new(sample_scalars)?) } else { None };
        Ok(Self { weights, plane_len, row_samples: recipe.order.width / sample_scalars, spread })
    }

    /// A weight for each sample, without any phase.
    #[inline(never)]
    pub fn to_f64(&self, recipe: &Recipe, direction: Direction) -> Result<Vec<f64>, Error> {
        let shape = recipe.shape;
        let weight = |plane: usize, sample: usize| -> f64 {
            cast::convert(self.weights[plane * self.plane_len + sample])
        };
        if !recipe.turns_window {
            return memory::collect((0..shape.len).map(|sample| weight(0, sample)));
        }
        let mut weights = memory::reserve(shape.len)?;
        let step = Step::new(shape.offset, shape.len, direction);
        step.for_each_run(shape.len, |samples, phases| {
            for (sample, phase) in samples.zip(phases) {
                weights.push(weight(0, sample) * phase.re + weight(1, sample) * phase.im);
            }
        });
        Ok(weights)
    }

    /// For a pass over long rows from `start`. Only a turned window has a `plane` 1.
    #[inline]
    pub fn weights(&self, plane: usize, start: Spot) -> Weights<'_, A> {
        Weights {
            values: &self.weights[plane * self.plane_len + start.row * self.row_samples..],
            stride: self.row_samples,
            first_column: start.column,
            spread: self.spread.as_ref(),
        }
    }
}
