//! Offsets, windows, wrapping, integers and streams: known values and known faults.

use std::f64::consts::TAU;

use ricdft::{Complex, Error, Norm, Plan, RealPlan};

use crate::common::*;

#[test]
fn an_offset_of_one_gives_the_odd_bins() {
    let output = execute(&Plan::<f64>::builder(8, 4).offset(1.0).build().unwrap(), &ramp(8));
    assert_close(&output, &[9.656854, 1.656854, -1.656854, -9.656854].map(|im| (-4.0, im)), 1e-6);
}

#[test]
fn an_offsets_phase_does_not_drift() {
    let (len, bins) = (1 << 22, 64);
    let tone: Vec<_> = (0..len)
        .map(|n| narrow::<f32>(Complex::cis(TAU * (n * (len / bins + 1) % len) as f64 / len as f64)))
        .collect();
    let plan = Plan::<f32>::builder(len, bins).offset(1.0).build().unwrap();
    let whole = execute(&plan, &tone);
    assert_close(&whole[1..2], &[(len as f64, 0.0)], 1e-6 * len as f64);

    let (mut stream, mut chunked) = (plan.stream().unwrap(), plan.make_output_vec());
    tone.chunks(100).for_each(|chunk| stream.push(chunk).unwrap());
    stream.read(&mut chunked).unwrap();
    assert_eq!(bits(&chunked), bits(&whole));
}

#[test]
fn a_phase_is_still_right_a_trillion_samples_in() {
    let (len, at) = (1_usize << 40, (1_usize << 40) - 12_345);
    let plan = RealPlan::<f64>::builder(len, 1).offset(987_654_321.0).build().unwrap();
    let (mut stream, mut output) = (plan.stream().unwrap(), plan.make_output_vec());
    stream.seek(at).unwrap();
    stream.push(&[1.0]).unwrap();
    stream.read(&mut output).unwrap();
    let expected = Complex::cis(-TAU * (at as u128 * 987_654_321 % len as u128) as f64 / len as f64);
    assert_close(&output, &[(expected.re, expected.im)], 2e-15);
}

#[test]
fn the_window_comes_before_compression() {
    let plan = Plan::<f64>::builder(8, 4).window(&hann(8)).build().unwrap();
    assert_close(
        &execute(&plan, &complex(&[(1.0, 0.0); 8])),
        &[(4., 0.), (0., 0.), (0., 0.), (0., 0.)],
        1e-15,
    );
}

#[test]
fn a_tone_between_bins_leaks_exactly_as_in_the_full_dft() {
    let (len, bins) = (960, 24);
    let tone: Vec<C64> = (0..len).map(|n| Complex::cis(TAU * 123.4 * n as f64 / len as f64)).collect();
    let windowed = |window: &[f64], signal: &[C64]| -> Vec<Wide> {
        signal.iter().zip(window).map(|(x, w)| widen(&(x * w))).collect()
    };
    for window in [vec![1.0; len], hann(len)] {
        let full: Vec<Wide> = dft(&windowed(&window, &tone)).into_iter().step_by(len / bins).collect();
        let ours = execute(&Plan::builder(len, bins).window(&window).build().unwrap(), &tone);
        assert!(ours.iter().zip(&full).all(|(ours, full)| (ours - to_f64(full)).norm() < 1e-15 * len as f64));

        let mut compressed = ours.clone();
        Plan::<f64>::new(len, bins).unwrap().compress(&tone, &mut compressed).unwrap();
        let too_late: Vec<C64> = dft(&windowed(&hann(bins), &compressed)).iter().map(to_f64).collect();
        assert!(error(&too_late, &full) > 0.5);
    }
}

#[test]
fn an_indivisible_length_needs_wrap() {
    assert!(matches!(Plan::<f64>::new(5, 3), Err(Error::Indivisible { len: 5, bins: 3, .. })));
    let output = execute(&Plan::<f64>::builder(5, 3).wrap(true).build().unwrap(), &ramp(5));
    assert_close(&output, &[(15., 0.), (0., -3.464102), (0., 3.464102)], 1e-6);
}

#[test]
fn integer_sums_do_not_overflow() {
    let mut output = [Complex::default()];
    RealPlan::<f64>::new(70_000, 1).unwrap().execute(&[i16::MIN; 70_000], &mut output).unwrap();
    assert_close(&output, &[(-2_293_760_000.0, 0.0)], 0.0);
}

#[test]
fn a_stream_counts_past_32_bits() {
    let plan = RealPlan::<f32>::builder((1 << 32) + 4, 4).norm(Norm::Forward).build().unwrap();
    let (mut stream, mut output, ones) =
        (plan.stream().unwrap(), plan.make_output_vec(), vec![1_i8; 1 << 20]);
    (0..1 << 12).for_each(|_| stream.push(&ones).unwrap());
    stream.push(&ones[..4]).unwrap();
    stream.read(&mut output).unwrap();
    assert_close(&output, &[(1., 0.), (0., 0.), (0., 0.)], 0.0);
    assert_eq!(stream.position(), plan.len());
}

#[test]
fn a_refused_push_or_seek_leaves_the_stream_as_it_was() {
    let signal: Vec<_> = ramp::<f32>(8).into_iter().flat_map(|x| [x, -x]).collect();
    let mut stream = Plan::<f32>::builder(8, 4).channels(2).build().unwrap().stream().unwrap();
    stream.push(&signal[..6]).unwrap();
    assert!(matches!(
        stream.push(&signal[..12]),
        Err(Error::Position { position: 3, target: 9, len: 8, .. })
    ));
    assert!(matches!(stream.push(&signal[..3]), Err(Error::PartialSample { values: 3, channels: 2, .. })));
    assert!(stream.seek(2).unwrap_err().to_string().contains("cannot go back to 2"));
    assert!(stream.seek(9).unwrap_err().to_string().contains("at most 5 more"));
    stream.push(&signal[6..]).unwrap();
    let mut output = ramp(8);
    stream.read(&mut output).unwrap();
    assert_close(&output, RAMP_BINS.map(|(re, im)| [(re, im), (-re, -im)]).as_flattened(), 0.0);
}
