//! The examples' file readers give the right samples, or name the cause. The values are SciPy's and NumPy's.

#[path = "../../examples/precision/npy.rs"]
mod npy;
#[path = "../../examples/common/wav.rs"]
mod wav;

use ricdft::Complex;

use crate::common::*;

/// The name and the content of each file in a folder of the recordings.
fn folder(name: &str) -> impl Iterator<Item = (String, Vec<u8>)> {
    let entries = std::fs::read_dir(recording(name)).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap()))
}

#[test]
#[ignore = "needs the recordings"]
fn each_wav_variant_is_read_or_refused_by_name() {
    // Part of the name; a channel, the sum of its magnitudes, and its first sample.
    let readable = [
        ("pcmwaveformat-16bit", 0, 17.0, 2.0),
        ("pcmwaveformat-8bit", 0, 288.0, 19.0),
        ("32bit-float-le", 1, 227.0303032398224, 0.0),
        ("le-1ch-4bytes.wav", 0, 4250465740244.0, 9538171.0),
        ("2ch-1byteu", 1, 43103.0, 8.0),
        ("le-3ch-5S-24bit", 2, 6.0, -2.0),
        ("waveformatex-16bit", 1, 42.0, -3.0),
        ("ieeefloat", 0, 17435.0, 2.0),
        ("24bit-192kHz", 0, 18841590.0, -17.0),
        ("32bit-48kHz", 1, 2147712870.0, -229373.0),
    ];
    let refused = [
        ("-be", "big-endian"),
        ("rf64", "RF64"),
        ("64bit", "64-bit float"),
        ("ulaw", "mu-law"),
        ("12bit", "12-bit"),
        ("4byte-", "padded to 32"),
    ];
    let checked =
        folder("wav").map(|(name, bytes)| match refused.iter().find(|entry| name.contains(entry.0)) {
            Some((_, cause)) => assert!(wav::read(&bytes, 0).unwrap_err().contains(cause), "{name}"),
            None => {
                let &(_, channel, sum, first) =
                    readable.iter().find(|entry| name.contains(entry.0)).expect(&name);
                let (samples, _) = wav::read(&bytes, channel).expect(&name);
                assert!(
                    (samples.iter().map(|x| x.abs()).sum::<f64>() - sum).abs() < 1e-9 && samples[0] == first,
                    "{name}"
                );
            }
        });
    assert_eq!(checked.count(), 19);
}

#[test]
#[ignore = "needs the recordings"]
fn each_npy_variant_is_read_or_refused_by_name() {
    let sums = [
        ("10-complex64", -261.0, 322.0),
        ("10-float16", 969.0, 0.0),
        ("10-float32", 841.0, 0.0),
        ("10-int16", 1217.0, 0.0),
    ];
    let checked =
        folder("npy").map(|(name, bytes)| match sums.iter().find(|entry| name.starts_with(entry.0)) {
            Some(&(_, re, im)) => {
                assert_eq!(npy::read(&bytes).unwrap().iter().sum::<C64>(), Complex::new(re, im), "{name}")
            }
            None => assert!(npy::read(&bytes).unwrap_err().contains("shape [2, 3, 4]"), "{name}"),
        });
    assert_eq!(checked.count(), 8);
}

#[test]
fn a_big_endian_column_is_read_and_a_cut_one_is_not() {
    let header = b"{'descr': '>f8', 'fortran_order': True, 'shape': (2, 1), }\n";
    let bytes =
        [npy::MAGIC, &[1, 0, header.len() as u8, 0], header, &1.5_f64.to_be_bytes(), &(-3_f64).to_be_bytes()]
            .concat();
    assert_eq!(npy::read(&bytes), Ok(complex(&[(1.5, 0.0), (-3.0, 0.0)])));
    assert!((0..bytes.len()).all(|len| npy::read(&bytes[..len]).is_err()));
}

#[test]
fn a_wav_file_is_read_past_a_chunk_of_odd_length_and_not_when_cut() {
    let mut bytes = wav_bytes(8000, &[1, -2, 300]);
    bytes.splice(12..12, *b"LIST\x03\0\0\0abc\0");
    assert_eq!(wav::read(&bytes, 0), Ok((vec![1.0, -2.0, 300.0], 8000.0)));
    assert!(wav::read(&bytes, 1).unwrap_err().contains("no channel 1"));
    assert!((0..bytes.len()).all(|len| wav::read(&bytes[..len], 0).is_err()));
}
