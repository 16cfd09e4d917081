//! What other ways of measuring would give.

use std::hint::black_box;

use ricdft::RealPlan;
use ricdft::harmonics::{Harmonics, Measurement};

use super::figures;
use super::record::Record;
use crate::common::{Result, timing};

/// A full FFT needs its samples in memory, so it gets no more than these.
const LONGEST: usize = 1 << 18;

/// Empty if harmonics cannot be fitted at the nominal, as when it lies above half the rate.
pub fn with_nominal(record: &Record, nominal: f64, found: &Measurement) -> Result<String> {
    let builder = Harmonics::<f64>::builder(record.len(), record.rate, nominal, found.harmonics.len());
    let Ok(mut analyser) = builder.levels(true).build() else { return Ok(String::new()) };
    record.read("Comparing", &mut |block| Ok(analyser.push(block)?))?;
    let show = |size: f64| figures::amplitude(size, found.harmonics[0].amplitude);
    let amplitudes: Vec<_> = analyser.read()?.iter().map(|harmonic| show(harmonic.amplitude)).collect();
    Ok(format!("At the nominal {nominal} Hz the amplitudes would read {}\n", amplitudes.join(", ")))
}

pub fn with_full_fft(record: &Record, period: usize) -> Result<String> {
    let len = record.len().min(LONGEST) / period * period;
    if len == 0 {
        return Ok(String::new());
    }
    let samples = record.part(0, len).to_vec()?;
    let transform = |bins: usize| -> Result<_> {
        let plan = RealPlan::<f64>::new(len, bins)?;
        let mut output = plan.make_output_vec();
        let seconds = timing::seconds_per_call(|| {
            plan.execute(black_box(&samples[..]), &mut output).expect("the lengths are the plan's")
        });
        Ok((output, seconds))
    };
    // With as many bins as samples, a plan adds nothing and is a full FFT.
    let ((bins, ours), (full, theirs)) = (transform(period)?, transform(len)?);
    let difference =
        bins.iter().zip(full.iter().step_by(len / period)).fold(0.0, |sum, (a, b)| (a - b).norm().hypot(sum));
    let size = bins.iter().fold(f64::MIN_POSITIVE, |sum, bin| bin.norm().hypot(sum));
    let part = if len < record.len() { format!(" of the first {len} samples") } else { String::new() };
    Ok(format!(
        "Agreement with a full FFT{part}: relative difference {:.1e}\n\
         Speed-up over it: {:.1} times ({:.2} µs against {:.2} µs)\n",
        difference / size,
        theirs / ours,
        ours * 1e6,
        theirs * 1e6
    ))
}
