//! JSON reading with errors that name the key, the row and the line.

use crate::{Error, Result};
use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{self, DeserializeOwned, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_path_to_error::Segment;
use std::marker::PhantomData;

pub(super) fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    if text.trim().is_empty() {
        return Err(Error::at_line(1, "the file is empty"));
    }
    // Tracking the path is slow, so it is done only once an error is known to exist.
    serde_json::from_str(text).map_err(|error| {
        let tracked = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text));
        let mut place: Vec<String> = Vec::new();
        let segments: Vec<_> = tracked.as_ref().err().into_iter().flat_map(|tracked| tracked.path().iter()).collect();
        for (depth, segment) in segments.iter().enumerate() {
            match segment {
                Segment::Seq { index } if matches!(segments.get(depth + 1), Some(Segment::Seq { .. })) => {
                    place.push(format!("row {}", index + 1))
                }
                Segment::Seq { index } => place.push(format!("entry {}", index + 1)),
                Segment::Map { key } | Segment::Enum { variant: key } => place.push(key.clone()),
                Segment::Unknown => {}
            }
        }
        place.push(format!("line {}, column {}", error.line(), error.column()));
        Error::invalid(place.join(", "), cause(text, &error))
    })
}

/// Refuses a file that declares another format. Its other keys would only confuse the message.
pub(super) fn require_format(text: &str, known: &str) -> Result<()> {
    #[derive(Deserialize)]
    struct Header {
        format: String,
    }
    match serde_json::from_str(text) {
        Ok(Header { format }) if format != known && text.trim_start().starts_with('{') => {
            Err(Error::invalid("format", unknown_format(&format, known)))
        }
        _ => Ok(()),
    }
}

pub(super) fn unknown_format(found: &str, known: &str) -> String {
    format!("unknown format version `{found}`; this release reads `{known}`")
}

fn cause(text: &str, error: &serde_json::Error) -> String {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    // Python writes these words for undefined numbers, although JSON has none.
    let ahead = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    if let Some(word) = ["NaN", "Infinity"].into_iter().find(|word| error.is_syntax() && ahead.starts_with(word)) {
        return format!("{word} is not a finite number");
    }
    let message = error.to_string();
    in_terms_of_keys(message.rsplit_once(" at line ").map_or(message.as_str(), |parts| parts.0))
}

/// serde speaks of fields, where a file has keys.
pub(super) fn in_terms_of_keys(message: &str) -> String {
    message.replace(" field `", " key `")
}

/// A word or list, or else an object. Unlike an untagged enum, it keeps errors precise and
/// buffers nothing.
pub(super) enum Either<Plain, Object> {
    Plain(Plain),
    Object(Object),
}

impl<'de, Plain: Deserialize<'de>, Object: Deserialize<'de>> Deserialize<'de> for Either<Plain, Object> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Reader<T>(PhantomData<T>);
        impl<'de, Plain: Deserialize<'de>, Object: Deserialize<'de>> Visitor<'de> for Reader<(Plain, Object)> {
            type Value = Either<Plain, Object>;

            fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str("an object, a list or a word")
            }

            fn visit_str<E: de::Error>(self, word: &str) -> Result<Self::Value, E> {
                Plain::deserialize(de::value::StrDeserializer::new(word)).map(Either::Plain)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
                Plain::deserialize(SeqAccessDeserializer::new(items)).map(Either::Plain)
            }

            fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Self::Value, A::Error> {
                Object::deserialize(MapAccessDeserializer::new(keys)).map(Either::Object)
            }
        }
        deserializer.deserialize_any(Reader(PhantomData))
    }
}
