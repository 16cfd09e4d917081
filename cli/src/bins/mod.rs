//! Any evenly spaced bins of a file's DFT.

mod options;
mod plot;
mod report;
mod spectrum;

use std::path::Path;

pub use self::options::Options;
use self::spectrum::Spectrum;
use crate::common::file::cannot_read;
use crate::common::reader::{Recording, Spacing};
use crate::common::{Result, console, output};

fn open(options: &Options) -> Result<Recording> {
    let path = &options.file;
    let recording = options.reading.open(path, Spacing::ByTimes).map_err(|cause| cannot_read(path, cause))?;
    console::remarks(&recording.notes);
    Ok(recording)
}

pub fn run(options: &Options) -> Result<()> {
    output::check_apart(&options.file, [&options.csv, &options.svg])?;
    let spectrum = Spectrum::of(&open(options)?, options)?;
    console::print(&if options.json { report::json(&spectrum) } else { report::table(&spectrum) })?;
    let write = |path: &Path, text: String| Ok(std::fs::write(path, text)?);
    output::write(options.csv.as_deref(), |path| write(path, report::csv(&spectrum)))?;
    output::write(options.svg.as_deref(), |path| write(path, plot::draw(&spectrum)?))
}
