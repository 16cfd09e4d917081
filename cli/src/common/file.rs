//! The flags that say how to read a file. Every subcommand has them.

use std::fmt::Display;
use std::path::Path;

use clap::{Arg, Args, ValueEnum};

use super::Result;
use super::arguments::{Choice, positive};
use super::reader::{self, Between, Channel, RawFormat, Recording, Spacing};

#[derive(Clone, Copy, ValueEnum)]
enum Join {
    Lines,
    Curves,
}

// The subcommand must have an argument `file`.
#[derive(Args)]
pub struct FileOptions {
    /// The channel, counted from 0, or its column's name; a column of times is none [default: 0]
    #[arg(long, requires = "file")]
    channel: Option<String>,
    /// Take the samples as I and Q, stored so unless a header says otherwise
    #[arg(long, value_enum, conflicts_with_all = ["channel", "signed", "between"])]
    pub format: Option<RawFormat>,
    /// The sample rate in Hz, which makes the rows count as evenly spaced [default: the file's]
    #[arg(long, value_name = "HZ", value_parser = positive)]
    pub rate: Option<f64>,
    /// Whether a WAV file's samples are signed, if they have zeros above their bits [default: yes, if in doubt]
    #[arg(long, requires = "file")]
    signed: Option<Choice>,
    /// What joins the rows of a table with times [default: lines for a simulator's switched waveform]
    #[arg(long, requires = "file", conflicts_with = "rate")]
    between: Option<Join>,
}

impl FileOptions {
    pub fn channel(&self) -> Channel {
        let between = self.between.map(|join| match join {
            Join::Lines => Between::Lines,
            Join::Curves => Between::Curves,
        });
        let signed = self.signed.map(|choice| choice == Choice::Yes);
        match self.channel.as_deref().unwrap_or("0").parse() {
            Ok(index) => Channel { index, name: None, signed, between },
            Err(_) => Channel { index: 0, name: self.channel.clone(), signed, between },
        }
    }

    /// Whether a flag is given that raw samples have no use for.
    pub fn describes_channels(&self) -> bool {
        self.channel.is_some() || self.signed.is_some() || self.between.is_some()
    }

    /// The flags that concern uneven times override the `usual` way with them.
    fn spacing(&self, usual: Spacing) -> Spacing {
        match (self.rate, self.between) {
            (Some(_), _) => Spacing::ByRows,
            (None, Some(_)) => Spacing::ByTimes,
            (None, None) => usual,
        }
    }

    /// One channel, or with `--format` I and Q.
    pub fn open(&self, path: &Path, usual: Spacing) -> Result<Recording> {
        let recording = match self.format {
            Some(format) => reader::open_raw(path, format, self.channel()),
            None => reader::open(path, self.channel(), self.spacing(usual)),
        };
        Ok(self.with_rate(recording?))
    }

    /// As [`open`](Self::open), but two real channels are I and Q unless one of them was asked for.
    pub fn open_as_iq(&self, path: &Path) -> Result<Recording> {
        if self.channel.is_some() || self.format.is_some() {
            return self.open(path, Spacing::ByTimes);
        }
        Ok(self.with_rate(reader::open_as_iq(path, self.channel(), self.spacing(Spacing::ByTimes))?))
    }

    fn with_rate(&self, mut recording: Recording) -> Recording {
        recording.rate = self.rate.map_or(recording.rate, Ok);
        recording
    }
}

/// For a subcommand that has a signal of its own, to which `--format` and `--rate` would not apply.
pub fn only_with_a_file(flag: Arg) -> Arg {
    if matches!(flag.get_id().as_str(), "format" | "rate") { flag.requires("file") } else { flag }
}

/// The message for a file that gives no samples.
pub fn cannot_read(path: &Path, cause: impl Display) -> String {
    format!("cannot read {}: {cause}", path.display())
}
