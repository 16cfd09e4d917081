//! Reading a WAV file, or saying why not.

use std::io::Read;

use hound::{SampleFormat, WavReader};

/// One channel at face value, and the sample rate in Hz.
pub fn read(bytes: &[u8], channel: usize) -> Result<(Vec<f64>, f64), String> {
    let (format, data) = find_chunks(bytes)?;
    check_format(&format[8..])?;
    let explain = |error: hound::Error| error.to_string();
    // hound loses its place after a chunk of odd length, so it gets only the two that it needs.
    let mut reader = WavReader::new(bytes[..12].chain(format).chain(data)).map_err(explain)?;
    let spec = reader.spec();
    if channel >= spec.channels.into() {
        return Err(format!("there is no channel {channel}; the file has {}, counted from 0", spec.channels));
    }
    if spec.sample_rate == 0 {
        return Err("its header gives a sample rate of 0".into());
    }
    let samples: Result<Vec<f64>, _> = match spec.sample_format {
        SampleFormat::Float => reader.samples::<f32>().map(|sample| sample.map(f64::from)).collect(),
        SampleFormat::Int => reader.samples::<i32>().map(|sample| sample.map(f64::from)).collect(),
    };
    let samples = samples.map_err(explain)?.into_iter().skip(channel).step_by(spec.channels.into());
    Ok((samples.collect(), spec.sample_rate.into()))
}

fn unsupported<T>(what: &str) -> Result<T, String> {
    Err(format!("{what} not supported; convert it to 8, 16, 24 or 32-bit PCM, or 32-bit float"))
}

/// The format and the data chunk, each with its 8-byte head.
fn find_chunks(bytes: &[u8]) -> Result<(&[u8], &[u8]), String> {
    match (bytes.get(..4), bytes.get(8..12)) {
        (Some(b"RIFF"), Some(b"WAVE")) => {}
        (Some(b"RIFX"), _) => return unsupported("big-endian WAV (RIFX) is"),
        (Some(b"RF64"), _) => return unsupported("RF64 is"),
        _ => return Err("it is not a WAV file: it does not start with a RIFF WAVE header".into()),
    }
    let find = |name: &[u8]| {
        let mut chunks = &bytes[12..];
        loop {
            let len = (u32::from_le_bytes(chunks.get(4..8)?.try_into().ok()?) as usize).checked_add(8)?;
            if chunks.starts_with(name) {
                return chunks.get(..len);
            }
            chunks = chunks.get(len.checked_next_multiple_of(2)?..)?;
        }
    };
    Ok((
        find(b"fmt ").ok_or("its format chunk is missing or cut short")?,
        find(b"data").ok_or("its data chunk is missing or cut short")?,
    ))
}

/// hound calls most of these just "unsupported", and takes the wrong three bytes of a padded 24-bit sample.
fn check_format(format: &[u8]) -> Result<(), String> {
    let field =
        |at: usize| format.get(at..at + 2).map_or(0, |bytes| u16::from_le_bytes([bytes[0], bytes[1]]));
    let (extensible, room) = (field(0) == 0xfffe, u32::from(field(12) / field(2).max(1)) * 8);
    let (encoding, bits) = if extensible { (field(24), field(18)) } else { (field(0), field(14)) };
    match (encoding, u32::from(if bits == 0 { field(14) } else { bits })) {
        (1, bits @ (8 | 16 | 24 | 32)) | (3, bits @ 32) if bits == room => Ok(()),
        (1, bits) if bits != room => unsupported(&format!("{bits}-bit samples padded to {room} bits are")),
        (1, bits) => unsupported(&format!("{bits}-bit PCM is")),
        (3, bits) => unsupported(&format!("{bits}-bit float is")),
        (6, _) => unsupported("A-law is"),
        (7, _) => unsupported("mu-law is"),
        _ => unsupported(&format!("the encoding {encoding:#06x} is")),
    }
}
