//! A table of harmonics, for a built-in signal or a WAV, NPY or CSV file.

mod blocks;
mod compare;
mod csv;
mod figures;
mod json;
mod options;
mod plot;
mod record;
mod report;
mod warnings;

use ricdft::Error;
use ricdft::harmonics::{MeasureOptions, Measurement};

use self::blocks::Blocks;
pub use self::options::Options;
use self::record::{BUILT_IN_PERIOD, Record};
use crate::common::file::cannot_read;
use crate::common::reader::Spacing;
use crate::common::{Result, console, output};

/// From `--start` on.
fn open(options: &Options) -> Result<Record> {
    let Some(path) = &options.file else { return Record::built_in().after(options.start) };
    output::check_apart(path, [&options.csv, &options.svg])?;
    let recording = options.reading.open(path, Spacing::ByTimes).map_err(|cause| cannot_read(path, cause))?;
    let rate = recording
        .rate
        .map_err(|cause| cannot_read(path, format!("{cause}; give the sample rate with --rate")))?;
    console::remarks(&recording.notes);
    if recording.imaginary.is_some() {
        console::remark("Its samples are complex. These are the harmonics of their real part, I, alone.\n");
    }
    Record::new(recording.samples, rate).after(options.start)
}

/// The samples that the arguments choose. `period` is exact, if there is one.
fn stretch(options: &Options, period: Option<usize>) -> Result<Record> {
    let record = open(options)?;
    let Some(period) = period else {
        let len = options.seconds.map_or(record.len(), |seconds| (seconds * record.rate).round() as usize);
        return record.first(len);
    };
    let periods = options.periods.unwrap_or((record.len() / period.max(1)).max(1));
    if period < 3 || periods == 0 {
        return Err("it takes at least one period, of at least 3 samples".into());
    }
    record.first(period.saturating_mul(periods))
}

fn measure(record: &Record, options: &Options, period: Option<usize>) -> Result<Measurement> {
    let half_rate = record.rate / 2.0;
    if !options.folded && options.fundamental.is_some_and(|hertz| hertz >= half_rate) {
        let cause = format!("--fundamental is not below half the sample rate, which is {half_rate} Hz");
        return Err(format!("{cause}; check both, or give --folded if the tone is meant to fold back").into());
    }
    let defaults = match period {
        // Whole periods are taken as they are, so that the result is that of the FFT which it is compared with.
        Some(period) => MeasureOptions::new().exact(record.rate / period as f64).tapered(false).gaps(false),
        None => MeasureOptions::new(),
    };
    record.measure(options.apply(defaults)).map_err(|error| match error.downcast_ref() {
        Some(&Error::NoFundamental { low, high, .. }) => {
            let cause = format!("no tone stands out between {} and {} Hz", low as f32, high as f32);
            let signal = format!("{} samples at {} Hz", record.len(), record.rate);
            let advice = match options.fundamental {
                Some(_) => "check --fundamental, --channel and --rate",
                None => "check --channel, or give --fundamental to look harder near one frequency",
            };
            format!("{cause} in these {signal}; {advice}").into()
        }
        _ => error,
    })
}

pub fn run(options: &Options) -> Result<()> {
    let knows_its_period = options.file.is_none() && !options.asks_for_a_search();
    let period = options.period.or(knows_its_period.then_some(BUILT_IN_PERIOD));
    let record = stretch(options, period)?;
    let found = measure(&record, options, period)?;
    let warnings = warnings::texts(&found, &record, options);
    if options.json {
        console::print(&json::text(&found, record.rate, &warnings))?;
    } else {
        let comparison = match (period, options.fundamental) {
            (Some(period), _) => compare::with_full_fft(&record, period)?,
            (None, Some(nominal)) if !options.exact => compare::with_nominal(&record, nominal, &found)?,
            (None, _) => String::new(),
        };
        console::print(&(report::text(&found, &warnings) + &comparison))?;
    }
    let blocks = Blocks::new(&record, &found, options);
    output::write(options.csv.as_deref(), |path| csv::write(&found, &blocks, path))?;
    output::write(options.svg.as_deref(), |path| {
        // A tracker has no folded harmonics, so its THD would not be the one that was measured.
        let trace = if found.blocks.is_some() && !options.folded { blocks.trace()? } else { Vec::new() };
        plot::draw(&found, &trace, path)
    })
}
