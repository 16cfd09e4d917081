//! The precision study's instrument, and its findings.

use fastrand::Rng;
use ricdft::precision::Study;
use ricdft::{Complex, Norm, Plan, Scalar, Summation, bf16, f16};

use crate::common::*;

fn periodic(rows: usize) -> Vec<C64> {
    noise::<f64>(&mut Rng::with_seed(17), 16).iter().map(|x| x + 0.7).collect::<Vec<_>>().repeat(rows)
}

#[test]
fn the_schemes_really_add_in_f16() {
    let sum = |summation, ones| {
        let plan = Plan::<f16>::builder(ones, 1).summation(summation).build().unwrap();
        execute(&plan, &complex(&vec![(1.0, 0.0); ones]))[0].re.to_f64()
    };
    assert_eq!(SCHEMES.map(|summation| sum(summation, 6000)), [6000.0, 2048.0, 6000.0, 6000.0]);

    // 2048 + 1 is a tie in f16. A tree meets it in (2048 + 1) + (1 + 0), and compensation carries the lost 1 on.
    let signal = complex::<f16>(&[(2048.0, 0.0), (1.0, 0.0), (1.0, 0.0), (0.0, 0.0)]);
    let sums = SCHEMES.map(|summation| {
        execute(&Plan::builder(4, 1).summation(summation).build().unwrap(), &signal)[0].re.to_f64()
    });
    assert_eq!(sums, [2050.0, 2048.0, 2048.0, 2050.0]);
}

#[test]
fn sequential_and_pairwise_are_the_textbook_sums() {
    fn pairwise(values: &[f32]) -> f32 {
        let (first, second) = values.split_at(values.len().next_power_of_two() / 2);
        if first.is_empty() { second[0] } else { pairwise(first) + pairwise(second) }
    }
    let signal = noise::<f32>(&mut Rng::with_seed(18), 777 * 20);
    let column: Vec<f32> = signal.iter().skip(3).step_by(20).map(|z| z.im).collect();
    for (summation, expected) in
        [(Summation::Sequential, column.iter().sum()), (Summation::Pairwise, pairwise(&column))]
    {
        let mut sums = ramp::<f32>(20);
        Plan::builder(signal.len(), 20)
            .summation(summation)
            .build()
            .unwrap()
            .compress(&signal, &mut sums)
            .unwrap();
        assert_eq!(sums[3].im, expected, "{summation:?}");
    }
}

#[test]
fn sequential_f32_is_hundreds_of_times_worse_on_a_long_periodic_signal() {
    let signal = periodic(1 << 16);
    let study = Study::new(&signal, 16, Norm::None).unwrap();
    let trial = study.trial::<f32>().unwrap();
    let [accurate, sequential, ..] =
        SCHEMES.map(|summation| trial.run(summation).unwrap().computing.relative_l2);
    assert!(sequential > 500.0 * accurate.max(f32::EPSILON.into()), "{sequential} against {accurate}");
    assert!(trial.full_fft().unwrap().computing.relative_l2 < 2.0 * f64::from(f32::EPSILON));
}

#[test]
fn the_default_is_flat_in_the_rows_and_within_its_bound() {
    fn epsilons<T: Scalar>(study: &Study<'_>) -> f64 {
        study.trial::<T>().unwrap().run(Summation::Accurate).unwrap().computing.relative_l2
            / T::epsilon().to_f64().unwrap()
    }
    for rows in [1, 10, 100, 1000, 10_000, 65_536] {
        for signal in [periodic(rows), noise(&mut Rng::with_seed(19), 16 * rows)] {
            let study = Study::new(&signal, 16, Norm::Ortho).unwrap();
            let errors = [
                epsilons::<f16>(&study),
                epsilons::<bf16>(&study),
                epsilons::<f32>(&study),
                epsilons::<f64>(&study),
            ];
            assert!(
                errors.iter().zip([0.5, 0.5, 1.5, 1.5]).all(|(&error, bound)| error <= bound),
                "{rows} rows: {errors:?}"
            );
        }
    }
}

#[test]
fn the_figures_are_those_worked_out_by_hand() {
    // f16 rounds 2049 to 2048. The bins are the sum and the difference.
    let signal = complex(&[(2049.0, 0.0), (0.5, 0.0)]);
    let study = Study::new(&signal, 2, Norm::None).unwrap();
    let (trial, size) = (study.trial::<f16>().unwrap(), 2049.5_f64.hypot(2048.5));
    let close = |actual: f64, expected: f64| {
        assert!((actual / expected - 1.0).abs() < 1e-14, "{actual} is not {expected}")
    };
    close(trial.rounding().relative_l2, 2_f64.sqrt() / size);
    // Then 2048.5 and 2047.5 both round to 2048.
    let outcome = trial.run(Summation::Accurate).unwrap();
    close(outcome.computing.relative_l2, 0.5_f64.sqrt() / 2048.5_f64.hypot(2047.5));
    close(outcome.total.worst, 1.5 / 2049.5);
    close(outcome.total.snr_db(), 10.0 * (size * size / 2.5).log10());
    assert_eq!(trial.judge(&complex(&[(2048.0, 0.0); 2])), Ok(outcome));
    assert!(trial.judge(&[]).is_err());
}

#[test]
fn samples_round_to_the_nearest_f16() {
    let signal = [Complex::new(2047.4999999850988, 1.0 + 2f64.powi(-11) + 2f64.powi(-30))];
    let study = Study::new(&signal, 1, Norm::None).unwrap();
    let rounded = study.trial::<f16>().unwrap().samples()[0];
    assert_eq!((rounded.re.to_bits(), rounded.im.to_bits()), (0x67ff, 0x3c01));
}

#[test]
fn overflow_is_counted_in_the_sums_and_in_the_samples() {
    let signal = complex(&[(60_000.0, 0.0), (0.0, 0.0), (60_000.0, 0.0), (0.0, 0.0)]);
    let study = Study::new(&signal, 2, Norm::Forward).unwrap();
    let trial = study.trial::<f16>().unwrap();
    assert_eq!(SCHEMES.map(|summation| trial.run(summation).unwrap().total.overflowed), [0, 2, 2, 2]);
    assert_eq!(trial.full_fft().unwrap().total.snr_db(), f64::NEG_INFINITY);

    let signal = complex(&[(1e5, 0.0)]);
    let study = Study::new(&signal, 1, Norm::None).unwrap();
    let rounding = study.trial::<f16>().unwrap().rounding();
    assert_eq!((rounding.overflowed, rounding.relative_l2), (1, f64::INFINITY));
    assert!(Study::new(&complex(&[(f64::NAN, 0.0)]), 1, Norm::None).is_err());
}
