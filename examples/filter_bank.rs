//! A polyphase filter bank: little-endian int16 I/Q on standard input, each band's mean power on standard output.
//!
//! A window of `taps * bands` weights is the bank's prototype filter, compression is its polyphase sum, and the
//! transform splits the bands. Memory is one window's worth, however long the input.

use std::f64::consts::PI;
use std::io::{BufRead, Read};

use clap::Parser;
use ricdft::{Complex, Plan};

/// Splits int16 I/Q from standard input into bands, and prints the mean power of each.
#[derive(Parser)]
struct Options {
    #[arg(default_value_t = 16, value_parser = clap::value_parser!(u16).range(1..))]
    bands: u16,
    /// Filter taps for each band
    #[arg(default_value_t = 8, value_parser = clap::value_parser!(u8).range(1..))]
    taps: u8,
}

/// A Hann-windowed sinc, one band wide, with a gain of 1.
fn prototype(len: usize, bands: usize) -> Vec<f64> {
    let sinc = |x: f64| if x == 0.0 { 1.0 } else { (PI * x).sin() / (PI * x) };
    let weight = |x: f64| sinc(x / bands as f64) * (PI * x / len as f64).cos().powi(2);
    let weights: Vec<f64> = (0..len).map(|n| weight(n as f64 - (len - 1) as f64 / 2.0)).collect();
    let gain: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / gain).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = Options::parse();
    let (bands, len) = (usize::from(options.bands), usize::from(options.bands) * usize::from(options.taps));
    let plan = Plan::<f32>::builder(len, bands).window(&prototype(len, bands)).build()?;
    let (mut recent, mut outputs) = (Vec::with_capacity(len), plan.make_output_vec());
    let (mut energy, mut frames) = (vec![0.0; bands], 0_u64);

    let (mut input, mut bytes) = (std::io::stdin().lock(), [0; 4]);
    while !input.fill_buf()?.is_empty() {
        input
            .read_exact(&mut bytes)
            .map_err(|error| format!("the input ends inside a 4-byte sample ({error})"))?;
        recent.push(Complex::new(
            i16::from_le_bytes([bytes[0], bytes[1]]),
            i16::from_le_bytes([bytes[2], bytes[3]]),
        ));
        if recent.len() == len {
            // One sample of each band's own signal.
            plan.execute(&recent, &mut outputs)?;
            energy
                .iter_mut()
                .zip(&outputs)
                .for_each(|(energy, output)| *energy += f64::from(output.norm_sqr()));
            frames += 1;
            recent.drain(..bands);
        }
    }
    if frames == 0 {
        return Err(format!("the input has {} samples, and the filter needs {len}", recent.len()).into());
    }

    println!("band  cycles/sample  power/dB  ({frames} frames)");
    for (band, energy) in energy.iter().enumerate() {
        let centre = (plan.frequency(band, 1.0) + 0.5).fract() - 0.5;
        println!("{band:4}  {centre:13.4}  {:8.1}", 10.0 * (energy / frames as f64).log10());
    }
    Ok(())
}
