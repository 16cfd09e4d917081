//! Compressing a record that comes in chunks. It always takes the cascade, and keeps all of its strips open.
//!
//! Positions count scalars. The caller keeps them in order, and within the record.

use std::ops::Range;

use super::cascade::strip_width;
use super::compressor::Compressor;
use super::fold::Folder;
use super::passes::Passes;
use super::strip::{Chunk, Strip};
use crate::base::error::Error;
use crate::base::estimate::{self, Estimate};
use crate::base::memory::{self, Buffer, PAGE};
use crate::base::sample::Samples;
use crate::base::simd::Unit;
use crate::base::threads;
use crate::engine::loops::{self, QUAD_ROWS};
use crate::engine::recipe::{Patch, Recipe};

/// How much is gathered, counted as floats, unless a quad is more. More would leave L1.
const GATHERED_BYTES: usize = 8 * PAGE;
/// The largest quad that is gathered. It stays in L2.
const MOST_GATHERED_BYTES: usize = 4 * GATHERED_BYTES;
/// The largest chunk that is gathered if whole quads fit. Its own passes would each take a part of a row or two.
///
/// Floats gain only if the quads stay in L1. Other samples gain from L2 as well, since their tiles are slow for one row.
const SMALL_CHUNK_BYTES: usize = GATHERED_BYTES / 2;
/// The same in any other case, where gathering saves only the start of a pass.
const TINY_CHUNK_BYTES: usize = PAGE / 4;

/// The working memory of one stream.
pub(crate) struct StreamAdder<U: Unit> {
    open: OpenStrips<U>,
    /// The latest small chunks. They are added when they end at a multiple of its length, or before any other chunk.
    gathered: Buffer<U::Float>,
    gathered_len: usize,
    /// The scalars that are still to come before that multiple, if any are gathered.
    room: usize,
    small_chunks: SmallChunks,
    /// A read finishes a copy of each strip here, so that the stream can go on.
    spare: Strip<U>,
    folder: Folder<U::Float>,
}

struct OpenStrips<U: Unit> {
    strip_width: usize,
    /// Side by side, along the whole long row.
    strips: Vec<Strip<U>>,
    /// One for each thread.
    passes: Vec<Passes<U::Float>>,
}

/// The most scalars in a small chunk, by the type of its samples.
#[derive(Clone, Copy)]
struct SmallChunks {
    floats: usize,
    converted: usize,
}

/// The sizes of a stream's working memory.
struct StreamLengths {
    strip_width: usize,
    strips: usize,
    gathered: usize,
    small_chunks: SmallChunks,
}

impl StreamLengths {
    fn of(recipe: &Recipe) -> Self {
        let order = recipe.order;
        // Threads share out whole strips.
        let strip_width = strip_width(recipe, recipe.threads);
        let floats = |bytes: usize| (bytes / recipe.arithmetic.float_size).max(1);
        // Whole quads take passes without edges, and a power of two of them does not cut a tier.
        let quad = QUAD_ROWS.saturating_mul(order.width);
        let gathered = match (floats(GATHERED_BYTES) / quad).checked_ilog2() {
            Some(doublings) => quad << doublings,
            None if quad <= floats(MOST_GATHERED_BYTES) => quad,
            None => floats(SMALL_CHUNK_BYTES),
        };
        let small_chunk = |most_quad_bytes: usize| {
            floats(if quad <= floats(most_quad_bytes) { SMALL_CHUNK_BYTES } else { TINY_CHUNK_BYTES })
        };
        let small_chunks =
            SmallChunks { floats: small_chunk(GATHERED_BYTES), converted: small_chunk(MOST_GATHERED_BYTES) };
        let strips = order.width.div_ceil(strip_width);
        Self { strip_width, strips, gathered: gathered.min(order.scalars), small_chunks }
    }
}

impl<U: Unit> StreamAdder<U> {
    pub fn bytes(recipe: &Recipe) -> Estimate {
        let StreamLengths { strip_width, strips, gathered, .. } = StreamLengths::of(recipe);
        Strip::<U>::bytes(recipe, strip_width) * (strips as Estimate + 1)
            + Passes::<U::Float>::bytes(recipe) * recipe.threads as Estimate
            + estimate::vector::<U::Float>(gathered)
            + Folder::<U::Float>::bytes(recipe)
    }

    pub fn new(recipe: &Recipe) -> Result<Self, Error> {
        let StreamLengths { strip_width, strips, gathered, small_chunks } = StreamLengths::of(recipe);
        let open = OpenStrips {
            strip_width,
            strips: memory::repeat_with(strips, || Strip::new(recipe, strip_width))?,
            passes: memory::repeat_with(recipe.threads, || Passes::new(recipe))?,
        };
        let mut stream = Self {
            open,
            gathered: Buffer::new(gathered)?,
            gathered_len: 0,
            room: 0,
            small_chunks,
            spare: Strip::new(recipe, strip_width)?,
            folder: Folder::new(recipe)?,
        };
        stream.reset(recipe);
        Ok(stream)
    }

    pub fn reset(&mut self, recipe: &Recipe) {
        self.gathered_len = 0;
        let strip_width = self.open.strip_width;
        for (index, strip) in self.open.strips.iter_mut().enumerate() {
            let first = index * strip_width;
            strip.reset(first..recipe.order.width.min(first + strip_width));
        }
    }

    /// Adds the samples that start at `position`.
    #[inline]
    pub fn push(&mut self, plan: &Compressor<U>, position: usize, samples: Samples<'_, U::Float>) {
        if self.is_worth_gathering(plan, position, samples) {
            return self.gather(plan, position, samples);
        }
        self.add_gathered(plan, position);
        self.open.add(plan, &Chunk { samples, position });
    }

    /// Small chunks are gathered, except for a page or more that takes one pass where it is. That is whole quads, or fewer
    /// whole rows of floats.
    #[inline]
    fn is_worth_gathering(
        &self,
        plan: &Compressor<U>,
        position: usize,
        samples: Samples<'_, U::Float>,
    ) -> bool {
        let len = samples.len();
        let are_floats = matches!(samples, Samples::Own(_));
        let small_chunk = if are_floats { self.small_chunks.floats } else { self.small_chunks.converted };
        let row = plan.recipe.order.width;
        let quad = QUAD_ROWS.saturating_mul(row);
        let whole = if are_floats && len < quad { row } else { quad };
        let is_whole = || len >= whole && len.is_multiple_of(whole) && position.is_multiple_of(whole);
        let is_a_page = len.saturating_mul(size_of::<U::Float>()) >= PAGE;
        len <= small_chunk && !(is_a_page && is_whole())
    }

    /// Copies the samples, and adds what has been gathered whenever that has no more room.
    #[inline]
    fn gather(&mut self, plan: &Compressor<U>, mut position: usize, mut samples: Samples<'_, U::Float>) {
        while samples.len() > 0 {
            if self.gathered_len == 0 {
                self.room = self.gathered.len() - position % self.gathered.len();
            }
            let len = samples.len().min(self.room);
            loops::copy(plan.unit, samples, plan.zero, &mut self.gathered[self.gathered_len..][..len]);
            self.gathered_len += len;
            self.room -= len;
            if self.room > 0 {
                return;
            }
            position += len;
            samples = samples.starting_at(len);
            self.add_gathered(plan, position);
        }
    }

    /// Adds what has been gathered, which ends at `position`.
    #[inline]
    fn add_gathered(&mut self, plan: &Compressor<U>, position: usize) {
        let len = std::mem::take(&mut self.gathered_len);
        if len > 0 {
            let samples = Samples::Own(&self.gathered[..len]);
            self.open.add(plan, &Chunk { samples, position: position - len });
        }
    }

    /// Passes over some scalars, as if they were zero.
    pub fn skip(&mut self, plan: &Compressor<U>, scalars: Range<usize>) {
        self.add_gathered(plan, scalars.start);
        for patch in &plan.recipe.order.patches_by_columns(scalars) {
            for strip in &mut self.open.strips {
                strip.skip(plan, patch);
            }
        }
    }

    /// Writes the compressed signal of the scalars before `position`.
    pub fn read(&mut self, plan: &Compressor<U>, position: usize, compressed: &mut [U::Float]) {
        self.add_gathered(plan, position);
        let long_row = self.folder.long_row(&plan.recipe, compressed);
        let parts = long_row.chunks_mut(self.open.strip_width * plan.recipe.finished_scalars());
        for (strip, part) in self.open.strips.iter().zip(parts) {
            self.spare.copy_from(strip);
            self.spare.finish(plan, position, part);
        }
        self.folder.fold(plan, compressed);
    }
}

impl<U: Unit> OpenStrips<U> {
    #[inline(never)]
    fn add(&mut self, plan: &Compressor<U>, chunk: &Chunk<'_, U::Float>) {
        let recipe = &plan.recipe;
        let scalars = chunk.position..chunk.position + chunk.samples.len();
        let threads = recipe.threads_for(scalars.len(), chunk.samples.scalar_size()).min(self.strips.len());
        let patches = &recipe.order.patches(scalars);
        if let [strip] = &mut *self.strips {
            return strip.add(plan, patches, chunk, &mut self.passes[0]);
        }
        if threads > 1 {
            return self.add_on_threads(plan, patches, chunk, threads);
        }
        // A small chunk of a very long row must not pay for the strips that it does not touch.
        for patch in patches.iter().filter(|patch| !patch.columns.is_empty()) {
            let touched =
                patch.columns.start / self.strip_width..patch.columns.end.div_ceil(self.strip_width);
            for strip in &mut self.strips[touched] {
                strip.add(plan, std::slice::from_ref(patch), chunk, &mut self.passes[0]);
            }
        }
    }

    #[inline(never)]
    fn add_on_threads(
        &mut self,
        plan: &Compressor<U>,
        patches: &[Patch],
        chunk: &Chunk<'_, U::Float>,
        threads: usize,
    ) {
        let share = self.strips.len().div_ceil(threads);
        threads::for_each(
            threads,
            self.strips.chunks_mut(share).zip(&mut self.passes),
            |(strips, passes)| {
                for strip in strips {
                    strip.add(plan, patches, chunk, passes);
                }
            },
        );
    }
}
