//! A table of harmonics, for a built-in signal or a WAV file.

mod plot;
#[path = "../common/timing.rs"]
mod timing;
#[path = "../common/wav.rs"]
mod wav;

use std::f64::consts::TAU;
use std::hint::black_box;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use ricdft::RealPlan;
use ricdft::harmonics::{Harmonic, Harmonics, Method, thd};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Prints the harmonics of a WAV file, or of a built-in signal.
#[derive(Parser)]
struct Options {
    /// A WAV file; give PERIOD and PERIODS, or --fundamental
    file: Option<PathBuf>,
    /// Samples in one period
    #[arg(conflicts_with = "fundamental")]
    period: Option<usize>,
    /// How many periods to take from the start [default: all]
    periods: Option<usize>,
    /// The nominal fundamental in Hz; the true one is sought within 5 % of it
    #[arg(long)]
    fundamental: Option<f64>,
    /// How long a stretch to take from the start [default: all]
    #[arg(long, requires = "fundamental", conflicts_with = "period")]
    seconds: Option<f64>,
    /// The most harmonics to list
    #[arg(long, default_value_t = 10)]
    count: usize,
    /// The channel, counted from 0
    #[arg(long, default_value_t = 0, requires = "file")]
    channel: usize,
    /// Also plot the harmonics to this file
    #[arg(long)]
    svg: Option<PathBuf>,
}

const BUILT_IN_PERIOD: usize = 256;

/// 1024 periods of 50 Hz with three odd harmonics, in noise.
fn built_in() -> (Vec<f64>, f64) {
    let mut rng = fastrand::Rng::with_seed(1);
    let sample = |n: usize| {
        let angle = TAU * (n % BUILT_IN_PERIOD) as f64 / BUILT_IN_PERIOD as f64;
        let parts = [(1.0, 325.0, 0.0), (3.0, 16.0, 0.5), (5.0, 8.0, -1.0), (7.0, 2.0, 2.0)];
        parts.iter().map(|(order, amplitude, phase)| amplitude * (order * angle + phase).cos()).sum::<f64>()
            + rng.f64()
            - 0.5
    };
    ((0..1024 * BUILT_IN_PERIOD).map(sample).collect(), 50.0 * BUILT_IN_PERIOD as f64)
}

fn start_of(samples: &[f64], len: usize) -> Result<&[f64]> {
    let record = samples
        .get(..len)
        .ok_or(format!("that takes {len} samples, and the signal has {}", samples.len()))?;
    match record.iter().position(|sample| !sample.is_finite()) {
        Some(index) => Err(format!("sample {index} is {}", record[index]).into()),
        None => Ok(record),
    }
}

fn table(mut analyser: Harmonics<f64>, record: &[f64]) -> Result<Vec<Harmonic>> {
    let harmonics = analyser.analyze(record)?.to_vec();
    print!("Fundamental {:.4} Hz, over {} samples; ", analyser.fundamental(), analyser.used_len());
    match analyser.method() {
        Method::Compressed { cycles, bins, .. } => {
            println!("C = {bins} for {cycles} period(s), drift {:.1e} rad", analyser.drift())
        }
        _ => println!("each harmonic summed at its own frequency"),
    }
    println!("\nharmonic  frequency/Hz     amplitude  relative/dB  phase/deg");
    let decimals = (5.0 - harmonics[0].amplitude.log10().floor()).clamp(1.0, 9.0) as usize;
    for (order, harmonic) in (1..).zip(&harmonics) {
        let Harmonic { frequency, amplitude, phase, .. } = harmonic;
        let level = 20.0 * (amplitude / harmonics[0].amplitude).log10();
        println!(
            "{order:8}  {frequency:12.4}  {amplitude:12.decimals$}  {level:11.1}  {:9.1}",
            phase.to_degrees()
        );
    }
    println!("\nTHD {:.3} %", 100.0 * thd(&harmonics));
    Ok(harmonics)
}

fn compare_with_full_fft(record: &[f64], period: usize) -> Result<()> {
    let plan = RealPlan::<f64>::new(record.len(), period)?;
    let fft = realfft::RealFftPlanner::new().plan_fft_forward(record.len());
    let (mut bins, mut full) = (plan.make_output_vec(), fft.make_output_vec());
    let (mut copy, mut scratch) = (fft.make_input_vec(), fft.make_scratch_vec());
    let ours = timing::seconds_per_call(|| {
        plan.execute(black_box(record), &mut bins).expect("the lengths are the plan's")
    });
    // realfft overwrites its input. The copy that it needs each time is not held against it.
    let copying = timing::seconds_per_call(|| black_box(&mut copy).copy_from_slice(record));
    let theirs = timing::seconds_per_call(|| {
        copy.copy_from_slice(record);
        fft.process_with_scratch(&mut copy, &mut full, &mut scratch).expect("the lengths are the plan's");
    }) - copying;
    let difference =
        bins.iter().zip(full.iter().step_by(plan.rows())).fold(0.0, |sum, (a, b)| (a - b).norm().hypot(sum));
    let size = bins.iter().fold(f64::MIN_POSITIVE, |sum, bin| bin.norm().hypot(sum));
    println!("Agreement with a full FFT: relative difference {:.1e}", difference / size);
    println!(
        "Speed-up over it: {:.1} times ({:.2} µs against {:.2} µs)",
        theirs / ours,
        ours * 1e6,
        theirs * 1e6
    );
    Ok(())
}

fn run(options: &Options) -> Result<()> {
    let (samples, rate) = match &options.file {
        Some(path) => (std::fs::read(path).map_err(|error| error.to_string()))
            .and_then(|bytes| wav::read(&bytes, options.channel))
            .map_err(|cause| format!("cannot read {}: {cause}", path.display()))?,
        None => built_in(),
    };
    let analyser = |len, fundamental| Harmonics::<f64>::builder(len, rate, fundamental, options.count);
    let harmonics = if let Some(nominal) = options.fundamental {
        let len = options.seconds.map_or(samples.len(), |seconds| (seconds * rate).round() as usize);
        let record = start_of(&samples, len)
            .and_then(|record| if len > 0 { Ok(record) } else { Err("that leaves no samples".into()) })?;
        let harmonics = table(analyser(len, nominal).refine(record, 0.05 * nominal)?.build()?, record)?;
        let plain: Vec<_> = analyser(len, nominal)
            .build()?
            .analyze(record)?
            .iter()
            .map(|h| format!("{:.1}", h.amplitude))
            .collect();
        println!("At the nominal {nominal} Hz the amplitudes would read {}", plain.join(", "));
        harmonics
    } else {
        let period = options.period.or(options.file.is_none().then_some(BUILT_IN_PERIOD));
        let period = period.ok_or("give the samples per period after the file, or --fundamental")?;
        let periods = options.periods.unwrap_or((samples.len() / period.max(1)).max(1));
        if period < 3 || periods == 0 {
            return Err("it takes at least one period, of at least 3 samples".into());
        }
        let record = start_of(&samples, period.saturating_mul(periods))?;
        let harmonics = table(analyser(record.len(), rate / period as f64).tolerance(1e-6).build()?, record)?;
        compare_with_full_fft(record, period)?;
        harmonics
    };
    let Some(path) = &options.svg else { return Ok(()) };
    plot::draw(&harmonics, path).map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}

fn main() -> ExitCode {
    run(&Options::parse())
        .inspect_err(|error| eprintln!("error: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
