//! Compression joined to a transform. This is where a plan's types are erased: below it every type is known to the
//! compiler, and above it only the output's is.
//!
//! There is one trait for each kind of working memory. Their callers have checked all lengths, and positions count scalars.

use std::mem::MaybeUninit;
use std::sync::Arc;

use num_complex::Complex;
use num_traits::Zero;

use super::compress::{Compressor, FrameAdder, PlainRecord, RecordAdder, Run, StreamAdder};
use super::expand::{self, Expansion, SynthesisWork};
use super::loops;
use super::recipe::{FrameRecipe, Recipe, Stages};
use super::spectrum::{Finish, InOneType, Spectrum, Stage, Task};
use crate::base::cast;
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory::{self, Buffer, OnLine};
use crate::base::options::Origin;
use crate::base::sample::{AddedIn, Samples};
use crate::base::shape::Shape;
use crate::base::simd::{Level, SplitZero, Unit, Vectors};

/// All of a plan that does not change. Its streams and frames share it.
#[derive(Clone)]
pub(crate) struct Engine<T> {
    pub shape: Shape,
    /// If it has a step.
    pub stages: Option<Stages>,
    /// Of its compression. A band has none.
    pub recipe: Option<Recipe>,
    pub zero: f64,
    /// The most threads that may share out frames, and with them the transform.
    pub frame_threads: usize,
    pub backend_can_fail: bool,
    pub pipeline: Arc<dyn Pipeline<T>>,
    /// A quicker way for samples of the output type, if the plan has one.
    pub on_stack: Option<Arc<dyn OnStack<T>>>,
}

impl<T> Engine<T> {
    pub fn frame_recipe(&self, hop: usize, origin: Origin) -> FrameRecipe {
        match &self.recipe {
            Some(recipe) => FrameRecipe::new(recipe, hop, origin),
            None => FrameRecipe::of_a_band(&self.shape, hop, origin),
        }
    }
}

/// Why a plan with a step leaves some of the methods below as they are.
const NOT_WITH_A_STEP: &str = "a plan with a step refuses this before it gets here";

/// Makes working memory.
pub(crate) trait Pipeline<T>: Send + Sync {
    fn call(&self) -> Result<Box<dyn CallWork<T>>, Error>;
    fn stream(&self) -> Result<Box<dyn StreamWork<T>>, Error>;
    fn frames(&self, recipe: &FrameRecipe) -> Result<Box<dyn FrameWork<T>>, Error>;

    fn synthesis(&self, _: &Expansion<'_>) -> Result<Box<dyn SynthesisWork<T>>, Error> {
        unreachable!("{NOT_WITH_A_STEP}")
    }

    /// The plan's weights, as it rounded them.
    fn window(&self) -> Result<Vec<f64>, Error> {
        unreachable!("{NOT_WITH_A_STEP}")
    }

    /// Copies samples as the output type, converted as compression would.
    fn copy(&self, samples: Samples<'_, T>, zero: f64, to: &mut [T]);
}

pub(crate) trait CallWork<T>: Send + Sync {
    fn execute(&mut self, samples: Samples<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error>;

    fn compress(&mut self, _samples: Samples<'_, T>, _output: &mut [T]) {
        unreachable!("{NOT_WITH_A_STEP}")
    }
}

pub(crate) trait StreamWork<T>: Send + Sync {
    fn push(&mut self, position: usize, samples: Samples<'_, T>);
    fn skip(&mut self, from: usize, to: usize);
    fn read(&mut self, position: usize, output: &mut [Complex<T>]) -> Result<(), Error>;
    fn reset(&mut self);
}

pub(crate) trait FrameWork<T>: Send + Sync {
    /// Makes at most a block of frames, which fill `output`.
    fn make(&mut self, run: Run<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error>;
}

/// A stream that stops at the compressed signal, and has no transform. The harmonics are fitted to that.
pub(crate) trait CompressedStream<T>: Send + Sync {
    fn push(&mut self, position: usize, samples: Samples<'_, T>);
    fn skip(&mut self, from: usize, to: usize);
    fn read(&mut self, position: usize, compressed: &mut [f64]);
    fn reset(&mut self);
}

/// A call whose working memory is on its stack, so that it takes no lock. For a tiny record the lock would add a quarter.
pub(crate) trait OnStack<T>: Send + Sync {
    fn execute(&self, samples: &[T], output: &mut [Complex<T>]) -> Result<(), Error>;
}

/// The room that such a call has. Clearing much more would cost as much as the lock.
pub(super) const STACK_SCALARS: usize = 128;
/// The most complex values of scratch that its transform can have. Only those that it needs are cleared.
pub(super) const STACK_SCRATCH: usize = 256;

pub(super) struct StackCall<U: Unit> {
    pub record: PlainRecord<U>,
    pub stage: Arc<Stage<U::Float>>,
    pub scratch_len: usize,
}

impl<U: Unit> OnStack<U::Float> for StackCall<U> {
    fn execute(&self, samples: &[U::Float], output: &mut [Complex<U::Float>]) -> Result<(), Error> {
        let mut room = OnLine([U::Float::zero(); STACK_SCALARS]);
        let mut scratch = OnLine([MaybeUninit::uninit(); STACK_SCRATCH]);
        let scratch = memory::fill(&mut scratch.0[..self.scratch_len], Zero::zero());
        self.stage.transform(self.record.compress(samples, &mut room.0), output, scratch)
    }
}

/// The two steps of a plan that adds with `U`, and puts out the float of `O`.
pub(super) struct Steps<U: Unit, O: Unit> {
    pub compressor: Arc<Compressor<U>>,
    pub spectrum: Arc<dyn Spectrum<U::Float, O::Float>>,
    pub output: O,
}

impl<U: Unit, O: Unit<Float: AddedIn<U::Float>>> Pipeline<O::Float> for Steps<U, O> {
    fn call(&self) -> Result<Box<dyn CallWork<O::Float>>, Error> {
        estimate::probe(
            Call::<U, O::Float>::bytes(&self.compressor.recipe) + self.spectrum.bytes(Task::Record),
        )?;
        let call = Call::new(self.compressor.clone(), self.spectrum.clone())?;
        Ok(memory::boxed(call)?)
    }

    fn stream(&self) -> Result<Box<dyn StreamWork<O::Float>>, Error> {
        estimate::probe(
            Compression::<U>::bytes(&self.compressor.recipe) + self.spectrum.bytes(Task::Record),
        )?;
        let compression = Compression::new(self.compressor.clone())?;
        let finish = self.spectrum.clone().workspace(Task::Record)?;
        Ok(memory::boxed(Streaming { compression, finish })?)
    }

    fn frames(&self, recipe: &FrameRecipe) -> Result<Box<dyn FrameWork<O::Float>>, Error> {
        let plan = self.compressor.clone();
        let task = Task::Frames(recipe.block_frames);
        estimate::probe(FrameAdder::<U>::bytes(&plan.recipe, recipe) + self.spectrum.bytes(task))?;
        let adder = FrameAdder::new(&plan.recipe, recipe)?;
        let finish = self.spectrum.clone().workspace(task)?;
        Ok(memory::boxed(Framing { plan, are_their_own_sums: recipe.are_their_own_sums, adder, finish })?)
    }

    fn synthesis(&self, expansion: &Expansion<'_>) -> Result<Box<dyn SynthesisWork<O::Float>>, Error> {
        let spec = &self.spectrum.spec();
        let task = Task::Frames(expand::block_frames::<O::Float>(expansion));
        match self.spectrum.clone().for_synthesis(task)? {
            InOneType::Output(transform) if const { size_of::<O::Float>() != 2 } => {
                expand::start(self.output, spec, expansion, transform)
            }
            InOneType::F32(transform) if const { size_of::<O::Float>() == 2 } => {
                expand::start(Vectors::<f32>::new(Level::new()), spec, expansion, transform)
            }
            _ => unreachable!("the size of the output type decides"),
        }
    }

    fn window(&self) -> Result<Vec<f64>, Error> {
        self.compressor.weights(self.spectrum.spec().direction)
    }

    fn copy(&self, samples: Samples<'_, O::Float>, zero: f64, to: &mut [O::Float]) {
        loops::copy(self.output, samples, SplitZero::new(zero), to);
    }
}

pub(super) struct Call<U: Unit, T> {
    plan: Arc<Compressor<U>>,
    adder: RecordAdder<U>,
    compressed: Buffer<U::Float>,
    finish: Box<dyn Finish<U::Float, T>>,
}

impl<U: Unit, T: AddedIn<U::Float>> Call<U, T> {
    /// Without the transform's part.
    pub fn bytes(recipe: &Recipe) -> Estimate {
        let compressed = estimate::vector::<U::Float>(recipe.shape.compressed_scalars());
        RecordAdder::<U>::bytes(recipe) + compressed
    }

    fn new(plan: Arc<Compressor<U>>, spectrum: Arc<dyn Spectrum<U::Float, T>>) -> Result<Self, Error> {
        Ok(Self {
            adder: RecordAdder::new(&plan.recipe)?,
            compressed: Buffer::new(plan.recipe.shape.compressed_scalars())?,
            finish: spectrum.workspace(Task::Record)?,
            plan,
        })
    }

    #[inline]
    fn add(&mut self, samples: Samples<'_, T>) {
        self.adder.compress(&self.plan, samples.added_in(), samples.scalar_size(), &mut self.compressed);
    }
}

impl<U: Unit, T: AddedIn<U::Float>> CallWork<T> for Call<U, T> {
    fn execute(&mut self, samples: Samples<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error> {
        if let Samples::Own(floats) = samples.added_in()
            && self.plan.recipe.is_its_own_sum
            && self.finish.finish_samples(floats, output)
        {
            return Ok(());
        }
        self.add(samples);
        self.finish.finish(&mut self.compressed, output)
    }

    fn compress(&mut self, samples: Samples<'_, T>, output: &mut [T]) {
        self.add(samples);
        cast::convert_slice(&self.compressed, output);
    }
}

/// The first step of a stream.
pub(super) struct Compression<U: Unit> {
    plan: Arc<Compressor<U>>,
    adder: StreamAdder<U>,
    compressed: Buffer<U::Float>,
}

impl<U: Unit> Compression<U> {
    pub fn bytes(recipe: &Recipe) -> Estimate {
        let compressed = estimate::vector::<U::Float>(recipe.shape.compressed_scalars());
        StreamAdder::<U>::bytes(recipe) + compressed
    }

    pub fn new(plan: Arc<Compressor<U>>) -> Result<Self, Error> {
        let recipe = &plan.recipe;
        let scalars = recipe.shape.compressed_scalars();
        Ok(Self { adder: StreamAdder::new(recipe)?, compressed: Buffer::new(scalars)?, plan })
    }

    fn so_far(&mut self, position: usize) -> &mut [U::Float] {
        self.adder.read(&self.plan, position, &mut self.compressed);
        &mut self.compressed
    }
}

impl<U: Unit> CompressedStream<U::Float> for Compression<U> {
    fn push(&mut self, position: usize, samples: Samples<'_, U::Float>) {
        self.adder.push(&self.plan, position, samples);
    }

    fn skip(&mut self, from: usize, to: usize) {
        self.adder.skip(&self.plan, from..to);
    }

    fn read(&mut self, position: usize, compressed: &mut [f64]) {
        cast::convert_slice(self.so_far(position), compressed);
    }

    fn reset(&mut self) {
        self.adder.reset(&self.plan.recipe);
    }
}

struct Streaming<U: Unit, T> {
    compression: Compression<U>,
    finish: Box<dyn Finish<U::Float, T>>,
}

impl<U: Unit, T: AddedIn<U::Float>> StreamWork<T> for Streaming<U, T> {
    fn push(&mut self, position: usize, samples: Samples<'_, T>) {
        self.compression.push(position, samples.added_in());
    }

    fn skip(&mut self, from: usize, to: usize) {
        self.compression.skip(from, to);
    }

    fn read(&mut self, position: usize, output: &mut [Complex<T>]) -> Result<(), Error> {
        self.finish.finish(self.compression.so_far(position), output)
    }

    fn reset(&mut self) {
        self.compression.reset();
    }
}

struct Framing<U: Unit, T> {
    plan: Arc<Compressor<U>>,
    are_their_own_sums: bool,
    adder: FrameAdder<U>,
    finish: Box<dyn Finish<U::Float, T>>,
}

impl<U: Unit, T: AddedIn<U::Float>> FrameWork<T> for Framing<U, T> {
    fn make(&mut self, run: Run<'_, T>, output: &mut [Complex<T>]) -> Result<(), Error> {
        let Run { samples, count, time, scalar_size } = run;
        let run = Run { samples: samples.added_in(), count, time, scalar_size };
        if let Samples::Own(floats) = run.samples
            && self.are_their_own_sums
            && self.finish.finish_samples(&floats[..count * self.plan.recipe.order.scalars], output)
        {
            return Ok(());
        }
        self.finish.finish(self.adder.compress(&self.plan, run), output)
    }
}
