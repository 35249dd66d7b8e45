//! Numbers and matrices in JSON, read strictly and within the size limits.

use crate::game::limits::{CELLS, Limit};
use ndarray::Array2;
use serde::de::{self, Deserialize, Deserializer, IntoDeserializer, SeqAccess, Visitor};
use std::fmt;
use std::marker::PhantomData;

/// A whole number. `2.0` counts, since NumPy and spreadsheets write it.
#[derive(Clone, Copy)]
pub(super) struct Whole(pub i64);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Reader;
        impl Visitor<'_> for Reader {
            type Value = Whole;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("a whole number")
            }

            fn visit_i64<E>(self, value: i64) -> Result<Whole, E> {
                Ok(Whole(value))
            }

            fn visit_u64<E>(self, value: u64) -> Result<Whole, E> {
                Ok(Whole(value.try_into().unwrap_or(i64::MAX)))
            }

            fn visit_f64<E: de::Error>(self, value: f64) -> Result<Whole, E> {
                if value.fract() == 0.0 {
                    Ok(Whole(value as i64))
                } else {
                    Err(E::custom(format!("{value} is not a whole number")))
                }
            }
        }
        deserializer.deserialize_any(Reader)
    }
}

/// A whole number of at least 0. Larger ones than it holds are read as the largest.
#[derive(Clone, Copy)]
pub(super) struct Count(pub u32);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Whole::deserialize(deserializer)?.0 {
            value @ ..0 => Err(de::Error::custom(format!("{value} is negative"))),
            value => Ok(Self(value.try_into().unwrap_or(u32::MAX))),
        }
    }
}

/// A single value, a list, or a list of equally long rows, stored flat.
pub(super) struct Matrix<T> {
    pub cells: Vec<T>,
    /// No length for a single value, one for a list, two for rows.
    pub shape: Vec<usize>,
}

impl<T> Matrix<T> {
    /// The cells as rows; a list is one row.
    pub fn into_array<U>(self, convert: impl FnMut(T) -> U) -> Array2<U> {
        let shape = match self.shape[..] {
            [rows, columns] => (rows, columns),
            _ => (1, self.cells.len()),
        };
        Array2::from_shape_vec(shape, self.cells.into_iter().map(convert).collect())
            .expect("the reader refuses ragged rows")
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Matrix<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        read_matrix(deserializer, CELLS)
    }
}

/// Reads a matrix, stopping as soon as it has more cells than `limit`.
pub(super) fn read_matrix<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
    limit: Limit,
) -> Result<Matrix<T>, D::Error> {
    let mut cells = Vec::new();
    let shape = deserializer.deserialize_any(Nested { cells: &mut cells, depth: 0, limit })?;
    Ok(Matrix { cells, shape: shape.into_iter().flatten().collect() })
}

/// The lengths at each depth below a value.
type Shape = [Option<usize>; 2];

struct Nested<'a, T> {
    cells: &'a mut Vec<T>,
    depth: usize,
    limit: Limit,
}

impl<'de, T: Deserialize<'de>> Nested<'_, T> {
    fn cell<E: de::Error>(self, value: impl IntoDeserializer<'de, E>) -> Result<Shape, E> {
        self.limit.admit(self.cells.len() + 1).map_err(E::custom)?;
        self.cells.push(T::deserialize(value.into_deserializer())?);
        Ok([None, None])
    }
}

impl<'de, T: Deserialize<'de>> de::DeserializeSeed<'de> for Nested<'_, T> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Shape, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Nested<'_, T> {
    type Value = Shape;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let single = if std::any::type_name::<T>() == "bool" { "true or false" } else { "a number" };
        write!(formatter, "{single}{}", if self.depth < 2 { " or a list" } else { "" })
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<Shape, E> {
        self.cell(value)
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Shape, E> {
        self.cell(value)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Shape, E> {
        self.cell(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Shape, E> {
        self.cell(value)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Shape, A::Error> {
        if self.depth == 2 {
            return Err(de::Error::invalid_type(de::Unexpected::Seq, &self));
        }
        let (mut length, mut first) = (0, None);
        while let Some([width, _]) =
            items.next_element_seed(Nested { cells: self.cells, depth: self.depth + 1, limit: self.limit })?
        {
            length += 1;
            let expected = *first.get_or_insert(width);
            if width != expected {
                let describe = |width: Option<usize>| {
                    width.map_or("is a single value".into(), |width| format!("has {width} entries"))
                };
                return Err(de::Error::custom(format!(
                    "row {length} {}, but row 1 {}",
                    describe(width),
                    describe(expected)
                )));
            }
        }
        Ok([Some(length), first.flatten()])
    }
}

/// Writes each item of an iterator as one element of a JSON list.
pub(super) struct Streamed<F, T>(F, PhantomData<T>);

pub(super) fn streamed<F: Fn() -> T, T>(items: F) -> Streamed<F, T> {
    Streamed(items, PhantomData)
}

impl<F: Fn() -> T, T: IntoIterator<Item: serde::Serialize>> serde::Serialize for Streamed<F, T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}
