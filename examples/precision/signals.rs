//! The signals that are studied.

use std::f64::consts::TAU;
use std::path::Path;

use ricdft::Complex;

use crate::{Result, npy, wav};

const BINS: usize = 16;

/// A whole number of rows.
pub struct Signal {
    pub name: &'static str,
    pub samples: Vec<Complex<f64>>,
    pub bins: usize,
}

pub fn built_in(bins: Option<usize>, rows: Option<usize>) -> Result<Vec<Signal>> {
    const LONGEST: usize = 1 << 26;
    let (bins, mut rng) = (bins.unwrap_or(BINS), fastrand::Rng::with_seed(1));
    let len = bins.saturating_mul(rows.unwrap_or((1_usize << 20).div_ceil(bins)));
    if len > LONGEST {
        return Err(format!("that is {len} samples; keep --bins times --rows to {LONGEST}").into());
    }
    let tone = |n: usize, order: usize, phase: f64| {
        Complex::cis(TAU * (n * order % bins) as f64 / bins as f64 + phase)
    };
    let mut draw = || (rng.f64() - 0.5) * (1.0 + rng.f64());
    let signal = |name, sample: &mut dyn FnMut(usize) -> Complex<f64>| Signal {
        name,
        samples: (0..len).map(sample).collect(),
        bins,
    };
    Ok(vec![
        signal("noise", &mut |_| Complex::new(draw(), draw())),
        signal("periodic with DC", &mut |n| 0.7 + 0.5 * tone(n, 1, 0.3) + 0.1 * tone(n, 2, 1.1)),
        signal("weak harmonic (-80 dB)", &mut |n| 0.9 * tone(n, 1, 0.3) + 0.9e-4 * tone(n, 3, 2.0)),
    ])
}

pub fn read(path: &Path, channel: usize, bins: Option<usize>, rows: Option<usize>) -> Result<Signal> {
    let bytes = std::fs::read(path)?;
    let is_npy = bytes.starts_with(npy::MAGIC)
        || path.extension().is_some_and(|end| end == "npy") && !bytes.starts_with(b"RIFF");
    let mut samples = match (is_npy, channel) {
        (true, 0) => npy::read(&bytes)?,
        (true, _) => return Err("an NPY signal has only channel 0".into()),
        (false, _) => wav::read(&bytes, channel)?.0.into_iter().map(Complex::from).collect(),
    };
    let (len, bins) = (samples.len(), bins.unwrap_or(BINS.min(samples.len()).max(1)));
    let used = bins.saturating_mul(rows.unwrap_or(len / bins).max(1));
    if used > len {
        return Err(format!("it has {len} samples, and this takes {used}").into());
    }
    samples.truncate(used);
    if let Some(index) = samples.iter().position(|sample| !sample.is_finite()) {
        return Err(format!("sample {index} is not finite").into());
    }
    let first: Vec<_> =
        samples.iter().take(4).map(|z| if z.im == 0.0 { z.re.to_string() } else { z.to_string() }).collect();
    println!("Using {used} of the {len} samples of {}, which start {}.", path.display(), first.join(", "));
    Ok(Signal { name: "your signal", samples, bins })
}
