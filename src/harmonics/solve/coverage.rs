//! The first column of the normal equations: the sums of each tone over the samples that were used, with their weights.
//!
//! The samples come in *runs*, between gaps. Without a window each run has a closed form. With one, the weights are
//! summed as if they were a signal. If the task has near bins, so has the column.

use std::ops::Range;

use num_complex::Complex;

use crate::base::error::Error;
use crate::base::heap::Heap;
use crate::harmonics::method::Method;
use crate::harmonics::numeric::closed_form::tone_sum;
use crate::harmonics::numeric::tones::middle;
use crate::harmonics::setup::input::copying;
use crate::harmonics::sums::exact::{ExactSums, Feed};
use crate::harmonics::sums::layout::{Baseline, Task, precision_for};
use crate::harmonics::sums::teeth::{Combed, Teeth};

pub(crate) struct Coverage {
    /// From the first unknown to the last.
    lags: Teeth,
    len: usize,
    /// The sums of the runs before the last gap. Empty before a gap, and with a window.
    closed: Vec<Complex<f64>>,
    /// Those and one more run's, and that run. They serve the next record too, unless this one has a gap.
    sums: Vec<Complex<f64>>,
    summed_run: Option<Range<usize>>,
    window: Option<Box<WindowSums>>,
}

struct WindowSums {
    weights: Vec<f64>,
    /// Of the weights, and the sample that they have reached.
    sums: ExactSums,
    reached: usize,
}

impl Coverage {
    /// `task` and `method` are those of the record's own sums.
    pub fn new(
        heap: Heap<'_>,
        task: &Task,
        unknowns: usize,
        method: Method,
        window: Option<&[f64]>,
    ) -> Result<Self, Error> {
        let precision = precision_for(f64::EPSILON);
        let task =
            Task { sample_scalars: 1, top: unknowns - 1, precision, baseline: Baseline::Nothing, ..*task };
        let lags = task.teeth();
        let window_sums = |weights: &[f64]| {
            heap.boxed(WindowSums {
                weights: heap.collect(weights.iter().copied())?,
                sums: ExactSums::new(heap, task, task.layout(method), Feed::Chunks)?,
                reached: 0,
            })
        };
        Ok(Self {
            lags,
            len: task.len,
            closed: heap.reserve(lags.count())?,
            sums: heap.reserve(lags.count())?,
            summed_run: None,
            window: window.map(window_sums).transpose()?,
        })
    }

    /// Empty if there is none.
    pub fn window(&self) -> &[f64] {
        self.window.as_ref().map_or(&[], |window| &window.weights)
    }

    /// To lags that there is room for. There is no window and no gap.
    pub(super) fn tune(&mut self, lags: Teeth) {
        self.lags = lags;
        self.summed_run = None;
    }

    pub fn reset(&mut self) {
        // Only a run after a gap starts later.
        self.summed_run.take_if(|run| run.start > 0);
        self.closed.clear();
        if let Some(window) = &mut self.window {
            window.sums.reset();
            window.reached = 0;
        }
    }

    /// Counts in a run of samples that a gap ends.
    pub fn close(&mut self, run: Range<usize>) {
        if let Some(window) = &mut self.window {
            window.add(run);
        } else {
            self.combed(run);
            std::mem::swap(&mut self.closed, &mut self.sums);
        }
        self.summed_run = None;
    }

    /// The sum for each lag and its near bins, with the run of samples since the last gap.
    pub fn combed(&mut self, run: Range<usize>) -> Combed<'_> {
        if self.summed_run.replace(run.clone()) != Some(run.clone()) {
            self.sum(run);
        }
        Combed { teeth: self.lags, sums: &self.sums }
    }

    /// The first column, with that run. Its first entry is the sum of the weights.
    pub fn column(&mut self, run: Range<usize>) -> &[Complex<f64>] {
        self.combed(run).at(0)
    }

    fn sum(&mut self, run: Range<usize>) {
        self.sums.clear();
        if let Some(window) = &mut self.window {
            window.add(run);
            window.sums.read();
            return self.sums.extend_from_slice(window.sums.combed(0).sums);
        }
        let lags = self.lags;
        let middle = middle(run.start, run.len(), self.len);
        for set in 0..lags.sets() {
            for lag in 0..lags.orders() {
                let angle = lags.angle.times(lag as i128).plus(lags.shift(set));
                let closed = self.closed.get(self.sums.len()).copied().unwrap_or_default();
                self.sums.push(closed + tone_sum(angle.times(-1), run.len(), middle));
            }
        }
    }
}

impl WindowSums {
    /// Adds the weights of a run, but for those that an earlier read has added.
    fn add(&mut self, run: Range<usize>) {
        let fresh = run.start.max(self.reached)..run.end;
        self.reached = run.end;
        self.sums.push(&copying(&self.weights[fresh.start..]), fresh, &[]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harmonics::testing::{assert_near, noise, sum_against};

    const LEN: usize = 300;
    const PACE: f64 = 0.031;
    const UNKNOWNS: usize = 5;

    fn coverage(window: Option<&[f64]>) -> Coverage {
        Coverage::new(Heap::Real, &Task::example(LEN, PACE, 2), UNKNOWNS, Method::Separate, window).unwrap()
    }

    /// `weights` are 0 for the samples that were not used.
    fn assert_covers(coverage: &mut Coverage, run: Range<usize>, weights: &[f64]) {
        for (lag, &entry) in coverage.column(run).iter().enumerate() {
            assert_near(entry, sum_against(weights, PACE, lag), 1e-11);
        }
    }

    #[test]
    fn a_gap_is_left_out_with_or_without_a_window_or_a_read_before_it() {
        let window = noise(1, LEN);
        for window in [None, Some(&window[..])] {
            let mut weights = window.unwrap_or(&[1.0; LEN]).to_vec();
            weights[100..170].fill(0.0);
            let mut coverage = coverage(window);
            coverage.column(0..40);
            coverage.close(0..100);
            assert_covers(&mut coverage, 170..LEN, &weights);
            // The next record has the same last run, and no other.
            coverage.reset();
            weights[..100].fill(0.0);
            assert_covers(&mut coverage, 170..LEN, &weights);
        }
    }

    #[test]
    fn the_column_of_a_whole_window_serves_only_whole_records() {
        let mut weights = noise(2, LEN);
        let mut coverage = coverage(Some(&weights));
        for _ in 0..2 {
            assert_covers(&mut coverage, 0..LEN, &weights);
            coverage.reset();
        }
        weights[200..].fill(0.0);
        assert_covers(&mut coverage, 0..200, &weights);
    }

    #[test]
    fn a_reset_forgets_the_weights_that_were_read() {
        let mut coverage = coverage(Some(&noise(3, LEN)));
        coverage.column(0..200);
        coverage.reset();
        assert_covers(&mut coverage, 0..0, &[0.0; LEN]);
    }
}
