//! Reading a NumPy array, or saying why not.

use npyz::{DType, Deserialize, NpyFile, TypeChar};
use ricdft::num_traits::ToPrimitive;
use ricdft::{Complex, f16};

pub const MAGIC: &[u8] = b"\x93NUMPY";

/// A one-dimensional array of numbers, at face value.
pub fn read(bytes: &[u8]) -> Result<Vec<Complex<f64>>, String> {
    let file = NpyFile::new(bytes).map_err(|error| format!("its NPY header cannot be read: {error}"))?;
    if file.shape().iter().filter(|&&len| len != 1).count() > 1 {
        return Err(format!(
            "the array has shape {:?}; save one signal, as a one-dimensional array",
            file.shape()
        ));
    }
    let DType::Plain(kind) = file.dtype() else {
        return Err("the array holds records; save an array of numbers".into());
    };
    match (kind.type_char(), kind.size_field()) {
        (TypeChar::Float, 2) => real::<f16>(file),
        (TypeChar::Float, 4) => real::<f32>(file),
        (TypeChar::Float, 8) => real::<f64>(file),
        (TypeChar::Int, 1) => real::<i8>(file),
        (TypeChar::Int, 2) => real::<i16>(file),
        (TypeChar::Int, 4) => real::<i32>(file),
        (TypeChar::Int, 8) => real::<i64>(file),
        (TypeChar::Uint, 1) => real::<u8>(file),
        (TypeChar::Uint, 2) => real::<u16>(file),
        (TypeChar::Uint, 4) => real::<u32>(file),
        (TypeChar::Complex, 8) => values(file, |z: Complex<f32>| Complex::new(z.re.into(), z.im.into())),
        (TypeChar::Complex, 16) => values(file, |z| z),
        _ => Err(format!("the type {kind} is not supported; save it as float64 or complex128")),
    }
}

fn real<T: Deserialize + ToPrimitive>(file: NpyFile<&[u8]>) -> Result<Vec<Complex<f64>>, String> {
    values(file, |x: T| x.to_f64().unwrap_or(f64::NAN).into())
}

fn values<T: Deserialize>(
    file: NpyFile<&[u8]>,
    convert: fn(T) -> Complex<f64>,
) -> Result<Vec<Complex<f64>>, String> {
    let values: Result<_, _> =
        file.data().map_err(|error| error.to_string())?.map(|value| value.map(convert)).collect();
    values.map_err(|_| "the file ends before its header says it does".into())
}
