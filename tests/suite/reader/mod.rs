//! The command's reader gives the right samples and rate of a file, or names the cause.

mod binary;
mod dates;
mod logs;
mod recordings;
mod signs;
mod simulators;
mod text;
mod uneven;

// The reader is private to the command, so the tests compile their own copy of it.
#[path = "../../../cli/src/common/reader/mod.rs"]
#[expect(dead_code, reason = "the tests of the commands cover its other parts")]
mod under_test;

// The rigs. The tests of the commands use the files too.
pub mod binary_files;
mod content;
pub mod text_files;

use std::f64::consts::TAU;

/// What most of the files hold: ten periods of 100 Hz at 8,000 Hz, with a THD of 10 %, in whole numbers.
fn signal() -> Vec<f64> {
    let angles = (0..800).map(|n| TAU * f64::from(n) / 80.0);
    // Adding 0 turns -0 into 0.
    angles.map(|angle| (1e4 * angle.cos() + 1e3 * (3.0 * angle).cos()).round() + 0.0).collect()
}
