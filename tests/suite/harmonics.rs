//! Harmonics of signals whose parts are known.

use std::f64::consts::TAU;

use fastrand::Rng;
use ricdft::harmonics::{Harmonic, Harmonics, Method, thd};
use ricdft::{Complex, ComplexInput, Error, f16};

use crate::common::*;

/// The amplitudes and phases of the first harmonics.
const PARTS: [(f64, f64); 4] = [(1000.0, 0.4), (30.0, -2.0), (40.0, 3.0), (0.0, 0.0)];

fn analytic(len: usize, cycles_per_sample: f64) -> Vec<C64> {
    let sample = |n: usize| {
        (1..)
            .zip(PARTS)
            .map(|(h, (size, phase))| {
                Complex::from_polar(size, TAU * cycles_per_sample * (h * n) as f64 + phase)
            })
            .sum()
    };
    (0..len).map(sample).collect()
}

fn signal(len: usize, cycles_per_sample: f64) -> Vec<f64> {
    analytic(len, cycles_per_sample).iter().map(|z| z.re + 70.0).collect()
}

#[track_caller]
fn assert_parts(harmonics: &[Harmonic], fundamental: f64, gain: f64, tolerance: f64) {
    assert_eq!(harmonics.len(), PARTS.len());
    for ((order, found), (size, phase)) in (1..).zip(harmonics).zip(PARTS) {
        let miss =
            Complex::from_polar(found.amplitude, found.phase) - Complex::from_polar(gain * size, phase);
        assert!(
            miss.norm() <= tolerance && found.frequency == f64::from(order) * fundamental,
            "{order}: {found:?}"
        );
    }
}

#[test]
fn concert_pitch_at_cd_rate_is_exact_with_2205_bins() {
    let mut analyser = Harmonics::<f64>::builder(44_100, 44_100.0, 440.0, 4).tolerance(0.0).build().unwrap();
    assert!(matches!(analyser.method(), Method::Compressed { cycles: 22, bins: 2205, .. }));
    assert_eq!(analyser.drift(), 0.0);
    let harmonics = analyser.analyze(&signal(44_100, 440.0 / 44_100.0)).unwrap();
    assert_parts(harmonics, 440.0, 1.0, 1e-9);
    assert!((thd(harmonics) - 0.05).abs() < 1e-12);
}

#[test]
fn any_fundamental_stays_within_the_tolerance() {
    let (mut rng, mut methods) = (Rng::with_seed(14), [0; 2]);
    for _ in 0..60 {
        let (len, fundamental, tolerance) = (
            rng.usize(20_000..40_000),
            100.0 + 800.0 * rng.f64(),
            rng.choice([0.0, 1e-3, 0.01, 0.3]).unwrap(),
        );
        let (window, builder) =
            (hann(len), Harmonics::<f64>::builder(len, 8000.0, fundamental, 4).tolerance(tolerance));
        let (mut plain, mut windowed) =
            (builder.clone().build().unwrap(), builder.window(&window).build().unwrap());
        let drift = match windowed.method() {
            Method::Compressed { cycles, bins, .. } => {
                TAU * 4.0 * len as f64 * (fundamental / 8000.0 - cycles as f64 / bins as f64).abs()
            }
            _ => 0.0,
        };
        assert!(
            (windowed.drift() - drift).abs() < 1e-9
                && windowed.drift() <= tolerance
                && plain.drift() <= tolerance
        );
        methods[usize::from(windowed.method() == Method::Separate)] += 1;

        let signal = signal(len, fundamental / 8000.0);
        assert_parts(windowed.analyze(&signal).unwrap(), fundamental, 1.0, 1e-4 + 5.0 * drift.powi(2));
        // Without a window, half a sample's worth of each part leaks into the others, and so does the drift.
        assert_parts(
            plain.analyze(&signal).unwrap(),
            fundamental,
            1.0,
            2000.0 / len as f64 + 2.0 * tolerance,
        );
    }
    assert!(methods.iter().all(|&count| count >= 10), "{methods:?}");
}

#[test]
fn part_of_a_period_at_the_end_is_left_out() {
    let mut analyser = Harmonics::<f64>::builder(250, 1000.0, 10.0, 4).build().unwrap();
    assert_eq!(analyser.used_len(), 200);
    assert_parts(analyser.analyze(&signal(250, 0.01)).unwrap(), 10.0, 1.0, 1e-10);
}

#[test]
fn harmonics_at_or_above_half_the_rate_are_left_out() {
    for (fundamental, count) in [(50.0, 3), (49.9, 4), (400.0 / 6.0, 2), (199.0, 1)] {
        assert_eq!(
            Harmonics::<f32>::builder(4000, 400.0, fundamental, usize::MAX).build().unwrap().count(),
            count
        );
    }
}

#[test]
fn channels_of_integers_in_chunks_have_the_bits_of_one_call() {
    for fundamental in [50.0, 50.012_345] {
        let samples: Vec<i16> = signal(100_000, fundamental / 1000.0)
            .iter()
            .flat_map(|x| [*x, -2.0 * x, 0.0])
            .map(|x| x.round() as i16)
            .collect();
        let mut analyser = Harmonics::<f32>::builder(100_000, 1000.0, fundamental, 4)
            .channels(3)
            .tolerance(0.0)
            .build()
            .unwrap();
        let whole = analyser.analyze(&samples).unwrap().to_vec();
        whole
            .chunks(4)
            .zip([1.0, -2.0, 0.0])
            .for_each(|(channel, gain)| assert_parts(channel, fundamental, gain, 0.3));
        analyser.reset();
        samples.chunks(3 * 777).for_each(|chunk| analyser.push(chunk).unwrap());
        assert!(matches!(analyser.push(&[0_i16; 3]), Err(Error::Position { .. })));
        assert_eq!(analyser.read().unwrap(), whole);
    }
}

#[test]
fn amplitudes_allow_for_samples_that_are_missing() {
    let (signal, window) = (signal(1000, 0.01), [0.5; 1000]);
    let builder = Harmonics::<f64>::builder(1000, 1000.0, 10.0, 4);
    for mut analyser in [builder.clone().build().unwrap(), builder.window(&window).build().unwrap()] {
        assert!(analyser.read().is_err());
        analyser.push(&signal[..250]).unwrap();
        analyser.seek(450).unwrap();
        analyser.push(&signal[450..700]).unwrap();
        assert_parts(analyser.read().unwrap(), 10.0, 1.0, 1e-10);
    }
}

#[test]
fn complex_samples_have_no_mirror_image() {
    let samples = analytic(5000, 0.0503);
    let builder =
        Harmonics::<f64, ComplexInput>::builder(5000, 1000.0, 50.0, 4).refine(&samples, 1.0).unwrap();
    let mut analyser = builder.build().unwrap();
    let fundamental = analyser.fundamental();
    assert_parts(analyser.analyze(&samples).unwrap(), fundamental, 1.0, 0.2);
}

#[test]
fn refining_finds_the_fundamental_in_noise_on_any_channel() {
    let mut rng = Rng::with_seed(15);
    for _ in 0..20 {
        let (len, truth) = (rng.usize(2000..20_000), 48.0 + 4.0 * rng.f64());
        let samples: Vec<f64> =
            signal(len, truth / 1000.0).iter().flat_map(|x| [0.0, x + 100.0 * (rng.f64() - 0.5)]).collect();
        let refined = Harmonics::<f64>::builder(len, 1000.0, 50.0, 4)
            .channels(2)
            .refine(&samples, 2.5)
            .unwrap()
            .build()
            .unwrap();
        // In bins of the full DFT.
        assert!(
            (refined.fundamental() - truth).abs() * len as f64 / 1000.0 < 0.005,
            "{truth}: {}",
            refined.fundamental()
        );
    }
}

#[test]
fn refining_refuses_silence_noise_and_a_tone_elsewhere() {
    let noise = noise::<f64>(&mut Rng::with_seed(16), 5000).iter().map(|z| z.re).collect();
    for samples in [vec![3.0; 5000], noise, signal(5000, 0.053), signal(5000, 0.06), vec![1.0]] {
        let result = Harmonics::<f64>::builder(5000, 1000.0, 50.0, 4).refine(&samples, 2.5);
        assert!(matches!(result, Err(Error::NoFundamental { low: 47.5, high: 52.5, .. })), "{result:?}");
    }
}

#[test]
fn bad_settings_are_named() {
    let builder = Harmonics::<f32>::builder;
    for (result, message) in [
        (builder(80, 400.0, 200.0, 3).build().err(), "the fundamental is 200"),
        (builder(80, f64::NAN, 50.0, 3).build().err(), "the sample rate is NaN"),
        (builder(80, 400.0, 50.0, 0).build().err(), "count is 0"),
        (builder(4, 400.0, 50.0, 3).build().err(), "the record's length in periods is 0.5"),
        (builder(80, 400.0, 50.0, 3).tolerance(-1.0).build().err(), "the tolerance is -1"),
        (builder(80, 400.0, 50.0, 3).window(&[0.0; 80]).build().err(), "the sum of the window is 0"),
        (builder(80, 400.0, 50.0, 3).refine(&[f32::NAN; 80], 1.0).err(), "a sample is NaN"),
        (
            Harmonics::<f16>::builder(80, 400.0, 50.0, 3).build().err(),
            "the size of the type to compute in is 16",
        ),
    ] {
        assert!(result.as_ref().is_some_and(|error| error.to_string().starts_with(message)), "{result:?}");
    }
}
