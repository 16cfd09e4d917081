//! Timing several contenders in shuffled turns, so that the machine's moods fall on all alike.

use std::time::Instant;

/// A timed turn repeats the call for at least this many seconds.
const TURN: f64 = 2e-3;

type Contender<'a> = Box<dyn FnMut(bool) + 'a>;

#[derive(Default)]
pub struct Race<'a> {
    contenders: Vec<(&'static str, Contender<'a>)>,
}

/// Seconds per call: the median over the rounds.
pub struct Times(Vec<(&'static str, f64)>);

impl<'a> Race<'a> {
    /// `run` checks its result when its argument is true, as it is in the first call and the last.
    pub fn add(&mut self, name: &'static str, run: impl FnMut(bool) + 'a) {
        self.contenders.push((name, Box::new(run)));
    }

    pub fn run(mut self, rounds: usize) -> Times {
        let time = |run: &mut Contender<'_>, calls: u32| {
            let start = Instant::now();
            (0..calls).for_each(|_| run(false));
            start.elapsed().as_secs_f64() / f64::from(calls)
        };
        let mut turns: Vec<(usize, u32, Vec<f64>)> = Vec::new();
        for (index, (_, run)) in self.contenders.iter_mut().enumerate() {
            run(true);
            let calls =
                (0..).map(|bits| 1 << bits).find(|&calls| time(run, calls) * f64::from(calls) >= TURN);
            turns.push((index, calls.unwrap(), Vec::new()));
        }
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..rounds {
            rng.shuffle(&mut turns);
            for (index, calls, times) in &mut turns {
                let run = &mut self.contenders[*index].1;
                // An untimed turn first, to take the caches back from the contender before. Slow calls outgrow them.
                if times.last().is_none_or(|&last| last < 25.0 * TURN) {
                    time(run, *calls);
                }
                times.push(time(run, *calls));
            }
        }
        self.contenders.iter_mut().for_each(|(_, run)| run(true));
        let median = |(index, _, mut times): (usize, u32, Vec<f64>)| {
            times.sort_by(f64::total_cmp);
            (self.contenders[index].0, times[times.len() / 2])
        };
        Times(turns.into_iter().map(median).collect())
    }
}

impl Times {
    /// The fastest contender of that name, if there was one.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.0.iter().filter(|entry| entry.0 == name).map(|entry| entry.1).reduce(f64::min)
    }

    pub fn of(&self, name: &str) -> f64 {
        self.get(name).unwrap_or_else(|| panic!("{name} did not run"))
    }
}
