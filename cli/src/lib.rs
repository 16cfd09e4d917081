//! The `ricdft` command, as functions that read the program's arguments.
//!
//! Each subcommand is a folder that uses only `common` and the library. This crate serves the command, and the examples of
//! the library. It promises no stable interface to other programs.
//!
//! Every example waits for this crate. So the calls that lead to a study are `#[inline]`, which leaves its generic code to
//! be compiled by the programs that run one.

mod bank;
mod bins;
mod common;
mod harmonics;
mod precision;

use std::process::ExitCode;

use clap::Parser;

use self::common::console::exit;

/// Computes chosen bins, splits a signal into bands, measures harmonics, and compares float types.
#[derive(Parser)]
#[command(name = "ricdft", version)]
enum Command {
    Bins(bins::Options),
    Bank(bank::Options),
    Harmonics(harmonics::Options),
    Precision(precision::Options),
}

/// The whole command. The first argument names the subcommand.
#[inline]
pub fn command() -> ExitCode {
    exit(match Command::parse() {
        Command::Bins(options) => bins::run(&options),
        Command::Bank(options) => bank::run(&options),
        Command::Harmonics(options) => harmonics::run(&options),
        Command::Precision(options) => precision::run(&options),
    })
}

/// `ricdft bins` as a program of its own.
pub fn bins() -> ExitCode {
    exit(bins::run(&Parser::parse()))
}

/// `ricdft bank` as a program of its own.
pub fn bank() -> ExitCode {
    exit(bank::run(&Parser::parse()))
}

/// `ricdft harmonics` as a program of its own.
pub fn harmonics() -> ExitCode {
    exit(harmonics::run(&Parser::parse()))
}

/// `ricdft precision` as a program of its own.
#[inline]
pub fn precision() -> ExitCode {
    exit(precision::run(&Parser::parse()))
}
