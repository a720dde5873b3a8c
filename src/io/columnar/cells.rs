//! The cells of an Arrow array of any type, as ids or as weights.

use arrow_array::cast::AsArray;
use arrow_array::types::*;
use arrow_array::{Array, PrimitiveArray, downcast_integer_array};
use arrow_schema::DataType;

use crate::cluster::{Error, Id};

/// A column's value in each row; `None` for a null.
pub type Cells<'a, T> = Box<dyn Fn(usize) -> Option<T> + Sync + 'a>;

fn cells<'a, T>(
    array: &'a dyn Array,
    value: impl Fn(usize) -> T + Sync + 'a,
) -> Option<Cells<'a, T>> {
    let nulls = array.logical_nulls();
    Some(Box::new(move |row| {
        nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row)).then(|| value(row))
    }))
}

/// `None` if the array's type cannot hold ids.
pub fn id_cells<'a>(array: &'a dyn Array) -> Option<Cells<'a, Result<Id<'a>, Error>>> {
    macro_rules! text {
        ($array:expr) => {{
            let texts = $array;
            cells(array, move |row| Ok(Id::Text(texts.value(row).as_ref())))
        }};
    }
    downcast_integer_array!(
        array => cells(array, move |row| Ok(Id::Integer(array.value(row).into()))),
        DataType::Utf8 => text!(array.as_string::<i32>()),
        DataType::LargeUtf8 => text!(array.as_string::<i64>()),
        DataType::Utf8View => text!(array.as_string_view()),
        DataType::Binary => text!(array.as_binary::<i32>()),
        DataType::LargeBinary => text!(array.as_binary::<i64>()),
        DataType::BinaryView => text!(array.as_binary_view()),
        DataType::FixedSizeBinary(_) => text!(array.as_fixed_size_binary()),
        DataType::Null => Some(Box::new(|_| None)),
        DataType::Float32 => whole_floats(array.as_primitive::<Float32Type>(), f32::MANTISSA_DIGITS),
        DataType::Float64 => whole_floats(array.as_primitive::<Float64Type>(), f64::MANTISSA_DIGITS),
        DataType::Dictionary(..) => {
            let dictionary = array.as_any_dictionary();
            let (keys, values) = (id_cells(dictionary.keys())?, id_cells(dictionary.values())?);
            let len = dictionary.values().len() as i128;
            Some(Box::new(move |row| match keys(row)? {
                Ok(Id::Integer(key)) if (0..len).contains(&key) => values(key as usize),
                _ => Some(Err(Error::input("a dictionary index is out of range"))),
            }))
        }
        _ => None,
    )
}

/// pandas turns integers with gaps into floats, with NaN in the gaps.
fn whole_floats<'a, T>(
    array: &'a PrimitiveArray<T>,
    exact_bits: u32,
) -> Option<Cells<'a, Result<Id<'a>, Error>>>
where
    T: ArrowPrimitiveType<Native: Into<f64>>,
{
    let floats: Cells<f64> = cells(array, move |row| array.value(row).into())?;
    Some(Box::new(move |row| {
        let value = floats(row).filter(|value| !value.is_nan())?;
        let is_exact = value.fract() == 0.0 && value.abs() < (1u64 << exact_bits) as f64;
        let inexact = || {
            Error::input(format!("the id {value} is a float that is not exactly an integer"))
                .remedy("store ids as integers or strings")
        };
        Some(if is_exact { Ok(Id::Integer(value as i128)) } else { Err(inexact()) })
    }))
}

/// `None` if the array's type cannot hold weights.
pub fn weight_cells(array: &dyn Array) -> Option<Cells<'_, f64>> {
    macro_rules! number {
        ($type:ty, $convert:expr) => {{
            let numbers = array.as_primitive::<$type>();
            cells(array, move |row| $convert(numbers.value(row)))
        }};
    }
    downcast_integer_array!(
        array => cells(array, move |row| array.value(row) as f64),
        DataType::Float32 => number!(Float32Type, largest_that_rounds_to),
        DataType::Float64 => number!(Float64Type, f64::from),
        &DataType::Decimal128(_, scale) => number!(Decimal128Type, |units: i128| units as f64 / 10f64.powi(scale.into())),
        DataType::Null => Some(Box::new(|_| None)),
        _ => None,
    )
}

/// So that a weight stored as the `f32` 0.7 passes the threshold 0.7, as it does in NumPy.
fn largest_that_rounds_to(weight: f32) -> f64 {
    let next = if weight.is_finite() { weight.next_up() } else { return weight.into() };
    f64::from(weight).midpoint(next.into()).next_down()
}
