//! Tells when a row repeats an earlier user. In doubt it does not, since a dropped radio is missed by every plan.

use super::super::channels::wifi_band;
use super::attributes::Attributes;
use super::columns::ADDRESS;
use super::site::Site;
use super::unused::holds_bands;
use crate::formats::table::Row;
use crate::formats::table::cell::words;
use std::collections::HashSet;

/// Words that head what is said about a radio or a sighting, and may differ between two rows of one radio.
const DESCRIPTIONS: [&str; 22] = [
    "category",
    "categories",
    "tag",
    "tags",
    "description",
    "comment",
    "comments",
    "note",
    "notes",
    "remark",
    "remarks",
    "source",
    "date",
    "time",
    "timestamp",
    "seen",
    "created",
    "updated",
    "signal",
    "rssi",
    "accuracy",
    "unnamed",
];

pub(super) struct Repeats {
    address: Option<usize>,
    /// The columns that tell apart the radios of one device, which may share an address.
    of_device: Vec<usize>,
    current: Option<usize>,
    /// The columns that tell apart the rows at one position.
    telling: Vec<usize>,
    seen: HashSet<(Option<[u64; 2]>, String)>,
}

impl Repeats {
    pub fn new(attributes: &Attributes<'_>, site: &Site) -> Self {
        let columns = || 0..attributes.header.cells.len();
        let is_telling = |&place: &usize| {
            let words = words(attributes.header.cell(place));
            let has = |usual: &[&str]| words.iter().any(|word| usual.contains(&word.as_str()));
            // Without names, a description may be all that tells two radios apart.
            let describes =
                words.is_empty() || (attributes.name.is_some() && has(&DESCRIPTIONS) && !has(&["id", "name"]));
            attributes.roles().any(|role| role.1 == place) || !(describes || site.places().contains(&place))
        };
        let bands = columns().filter(|&place| holds_bands(attributes, place));
        let address = ADDRESS.usual(&attributes.header).first().copied();
        let name = attributes.name.filter(|&place| Some(place) != address);
        Self {
            address,
            of_device: bands.chain(attributes.groups.iter().copied()).chain(name).collect(),
            current: attributes.current,
            telling: columns().filter(is_telling).collect(),
            seen: HashSet::new(),
        }
    }

    /// Whether an earlier row had the same address, or else the same position and cells. Remembers this row.
    pub fn is_repeat(&mut self, row: &Row, position: [f64; 2]) -> bool {
        let cells = |places: &[usize]| places.iter().flat_map(|&place| [row.cell(place), "\n"]).collect::<String>();
        let identity = match self.address.and_then(|place| row.value(place)).filter(|cell| is_address(cell)) {
            Some(address) => {
                let band = self.current.and_then(|place| wifi_band(row.cell(place))).unwrap_or_default();
                (None, cells(&self.of_device) + band + &address.to_lowercase())
            }
            None => (Some(position.map(f64::to_bits)), cells(&self.telling)),
        };
        !self.seen.insert(identity)
    }
}

/// `pending`, `00:00:00:00:00:00` and a spreadsheet's `1.12233E+11` each stand in for the addresses of many radios.
fn is_address(cell: &str) -> bool {
    let digits = cell.replace([':', '-', '.', '_', ' '], "").to_lowercase();
    let is_only = |filler| digits.chars().all(|digit| digit == filler);
    digits.chars().all(|digit| digit.is_ascii_hexdigit())
        && (digits.len() >= 12 || cell.contains(':'))
        && !is_only('0')
        && !is_only('f')
}
