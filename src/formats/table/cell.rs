//! What the text of one cell is: a number, a gap, or a word.

/// How R, pandas, databases and spreadsheets write a missing value.
const MISSING: [&str; 12] = ["", "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "None", "NULL", "null", "\\N"];

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.contains(&cell)
}

/// Whether the cell says, in place of a channel, that a radio is off.
pub fn is_off(cell: &str) -> bool {
    ["off", "dormant", "disabled", "down", "inactive"].iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// What a spreadsheet shows for a formula that failed, and so saves in CSV. `#N/A` is a missing value.
const ERRORS: [&str; 12] = [
    "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#BEZUG!", "#WERT!",
    "#ZAHL!",
];
/// What heads a row that sums up the others.
const SUMMARIES: [&str; 12] = [
    "total",
    "totals",
    "grandtotal",
    "subtotal",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "summe",
    "mittelwert",
    "durchschnitt",
];

pub(super) fn is_error(cell: &str) -> bool {
    ERRORS.contains(&cell)
}

/// Whether a line starts with such a value, and so with no comment.
pub(super) fn starts_with_error(line: &str) -> bool {
    ERRORS.iter().chain(&["#N/A"]).any(|error| line.starts_with(error))
}

pub fn is_summary(label: &str) -> bool {
    let word = label.trim_matches(|letter: char| !letter.is_alphanumeric()).bytes().filter(|&byte| byte != b' ');
    SUMMARIES.iter().any(|summary| word.clone().map(|byte| byte.to_ascii_lowercase()).eq(summary.bytes()))
}

/// The value of `cell` under either decimal mark.
pub fn number(cell: &str) -> Option<f64> {
    let plain = cell.parse().or_else(|_| cell.replace(',', ".").replace('\u{2212}', "-").parse::<f64>());
    plain.ok().filter(|number| number.is_finite())
}

pub fn is_number(cell: &str) -> bool {
    number(cell).is_some()
}

/// The whole number that `2`, `2.0` or `1e+05` stands for. Codes such as `007` and `12e3` are none.
pub fn integer(cell: &str) -> Option<i64> {
    let plain = |digits: &str| {
        let unsigned = digits.strip_prefix('-').unwrap_or(digits);
        digits.parse().ok().filter(|_| digits == "0" || !unsigned.starts_with(['0', '+']))
    };
    match cell.split_once(['.', ',']) {
        None if !cell.contains('+') => plain(cell),
        Some((whole, zeros)) if !zeros.is_empty() && zeros.bytes().all(|digit| digit == b'0') => plain(whole),
        _ if cell.contains(['e', 'E']) => {
            const EXACT_UP_TO: f64 = (1u64 << 53) as f64;
            number(cell).filter(|value| value.fract() == 0.0 && value.abs() < EXACT_UP_TO).map(|value| value as i64)
        }
        _ => None,
    }
}

/// A number, or a truth value as 1 or 0.
pub fn amount(cell: &str) -> Option<f64> {
    match cell {
        "TRUE" | "True" | "true" => Some(1.0),
        "FALSE" | "False" | "false" => Some(0.0),
        _ => number(cell),
    }
}

/// A name cut before its closing digits: `ap12` gives `ap` and 12.
pub fn stem_and_number(cell: &str) -> (&str, Option<i64>) {
    if let Some(whole) = integer(cell) {
        return ("", Some(whole));
    }
    let stem = cell.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem, cell[stem.len()..].parse().ok())
}

/// Whether the cells count up by one, as `0, 1, 2` and `e7, e8` do.
pub fn is_serial<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let parts: Vec<_> = cells.into_iter().map(stem_and_number).collect();
    let follows = |pair: &[(&str, Option<i64>)]| {
        pair[0].0 == pair[1].0 && pair[1].1.is_some() && pair[0].1.and_then(|last| last.checked_add(1)) == pair[1].1
    };
    parts.len() > 1 && parts.windows(2).all(follows)
}

pub fn are_distinct<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut seen = std::collections::HashSet::new();
    cells.into_iter().all(|cell| seen.insert(cell))
}

/// The letters and digits of `name`, in lower case.
pub fn simplified(name: &str) -> String {
    words(name).concat()
}

/// The words of a column's name, in lower case: `device_lat` and `CurrentLatitude` have two each.
pub fn words(name: &str) -> Vec<String> {
    use unicode_normalization::UnicodeNormalization;
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for letter in name.nfc() {
        if letter.is_alphanumeric() {
            let continues = previous.is_alphanumeric()
                && previous.is_numeric() == letter.is_numeric()
                && !(previous.is_lowercase() && letter.is_uppercase());
            match words.last_mut().filter(|_| continues) {
                Some(word) => word.extend(letter.to_lowercase()),
                None => words.push(letter.to_lowercase().collect()),
            }
        }
        previous = letter;
    }
    words
}

/// `text` cut to a length that suits a message.
pub fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    if text.chars().nth(60).is_some() { format!("`{shown}...`") } else { format!("`{shown}`") }
}
