//! A plan whose outputs are among those of a plan without a step. It runs that one, and picks them.

use std::sync::Arc;

use num_complex::Complex;

use super::compress::Run;
use super::pipeline::{CallWork, FrameWork, Pipeline, StreamWork};
use super::recipe::{Comb, FrameRecipe};
use crate::base::error::Error;
use crate::base::memory::{self, Buffer};
use crate::base::sample::Samples;
use crate::base::scalar::Scalar;
use crate::base::shape::Shape;

#[derive(Clone, Copy)]
pub(super) struct Pick {
    pub comb: Comb,
    /// The shapes of the plan with the step, and of the one that it runs.
    pub outer: Shape,
    pub inner: Shape,
}

impl Pick {
    /// For each record in turn.
    fn apply<T: Scalar>(&self, all: &[Complex<T>], output: &mut [Complex<T>]) {
        let period = self.comb.period;
        let channels = self.outer.channels;
        for (all, output) in
            all.chunks(self.inner.output_values()).zip(output.chunks_mut(self.outer.output_values()))
        {
            for (output, bin) in output.chunks_exact_mut(channels).zip(self.comb.bins()) {
                for (channel, output) in output.iter_mut().enumerate() {
                    // A real signal's plan leaves out the bins that mirror the others.
                    *output = match all.get(bin * channels + channel) {
                        Some(&value) => value,
                        None => all[(period - bin) * channels + channel].conj(),
                    };
                }
            }
        }
    }
}

pub(super) struct Picking<T> {
    pub pick: Pick,
    pub inner: Arc<dyn Pipeline<T>>,
}

/// The inner plan's working memory, and room for its outputs.
struct Work<W, T> {
    pick: Pick,
    inner: W,
    all: Buffer<Complex<T>>,
}

impl<T: Scalar> Picking<T> {
    fn around<W>(&self, inner: W, records: usize) -> Result<Box<Work<W, T>>, Error> {
        memory::boxed(Work {
            pick: self.pick,
            inner,
            all: Buffer::new(records * self.pick.inner.output_values())?,
        })
    }
}

impl<T: Scalar> Pipeline<T> for Picking<T> {
    fn call(&self) -> Result<Box<dyn CallWork<T>>, Error> {
        Ok(self.around(self.inner.call()?, 1)?)
    }

    fn stream(&self) -> Result<Box<dyn StreamWork<T>>, Error> {
        Ok(self.around(self.inner.stream()?, 1)?)
    }

    fn frames(&self, recipe: &FrameRecipe) -> Result<Box<dyn FrameWork<T>>, Error> {
        Ok(self.around(self.inner.frames(recipe)?, recipe.block_frames)?)
    }

    fn copy(&self, samples: Samples<'_, T>, zero: f64, to: &mut [T]) {
        self.inner.copy(samples, zero, to);
    }
}

impl<T: Scalar> CallWork<T> for Work<Box<dyn CallWork<T>>, T> {
    fn execute(&mut self, samples: Samples<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error> {
        self.inner.execute(samples, &mut self.all)?;
        self.pick.apply(&self.all, output);
        Ok(())
    }
}

impl<T: Scalar> StreamWork<T> for Work<Box<dyn StreamWork<T>>, T> {
    fn push(&mut self, position: usize, samples: Samples<'_, T>) {
        self.inner.push(position, samples);
    }

    fn skip(&mut self, from: usize, to: usize) {
        self.inner.skip(from, to);
    }

    fn read(&mut self, position: usize, output: &mut [Complex<T>]) -> Result<(), Error> {
        self.inner.read(position, &mut self.all)?;
        self.pick.apply(&self.all, output);
        Ok(())
    }

    fn reset(&mut self) {
        self.inner.reset();
    }
}

impl<T: Scalar> FrameWork<T> for Work<Box<dyn FrameWork<T>>, T> {
    fn make(&mut self, run: Run<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error> {
        let all = &mut self.all[..run.count * self.pick.inner.output_values()];
        self.inner.make(run, all)?;
        self.pick.apply(all, output);
        Ok(())
    }
}
