//! What the user can say about a file.

use crate::formats::table::FirstRow;
use std::path::PathBuf;

crate::named::named_enum! {
    /// A format that can be imported.
    InputFormat, "format" {
        /// DIMACS (.col, .clq)
        Dimacs = "dimacs",
        /// Two node names a line
        EdgeList = "edgelist",
        /// GraphML
        Graphml = "graphml",
        /// Matrix Market (.mtx)
        MatrixMarket = "mtx",
        /// METIS (.graph)
        Metis = "metis",
        /// A table of positions
        Table = "table",
        /// An adjacency matrix, with or without labels
        Matrix = "matrix",
        /// A node and its neighbours on each line
        Neighbours = "adjlist",
        /// GeoJSON points
        GeoJson = "geojson",
        /// KML placemarks
        Kml = "kml",
    }
}

crate::named::named_enum! {
    /// What the two numbers in one cell are.
    PointOrder, "point-order" {
        /// Latitude, then longitude
        LatLon = "lat-lon",
        /// Longitude, then latitude
        LonLat = "lon-lat",
        /// x and y in metres
        Metres = "x-y",
    }
}

/// How to read a file, and what the file does not say about the game.
#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[non_exhaustive]
pub struct Import {
    /// The file's format [default: detected]
    #[arg(long)]
    pub format: Option<InputFormat>,
    /// Link exactly the users that the file does not
    #[arg(long)]
    pub complement: bool,
    /// Number of channels [default: one per name, threshold or rate]
    #[arg(long)]
    pub channels: Option<usize>,
    /// The channels' own names, such as 1,6,11 or 0..503, which also give their number
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    pub channel_names: Vec<String>,
    /// Keep each current channel that is not among the names, as one that satisfies nobody
    #[arg(long)]
    pub keep_unlisted: bool,
    /// One threshold for all channels, or one per channel
    #[arg(long, value_delimiter = ',', value_name = "T", allow_negative_numbers = true)]
    pub threshold: Vec<u32>,
    /// A table with a row of thresholds per user, which may have the user's name
    #[arg(long, visible_alias = "threshold-table", value_name = "FILE")]
    pub thresholds: Option<PathBuf>,
    /// Data rate of each channel, in place of thresholds
    #[arg(long, value_delimiter = ',', allow_negative_numbers = true)]
    pub rates: Vec<f64>,
    /// The demand of every user that the table gives none
    #[arg(long, allow_negative_numbers = true)]
    pub demand: Option<f64>,
    /// Interference range for positions, in metres
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    pub range: Option<f64>,
    /// What the coordinates are in: EPSG:CODE, a PROJ string, or a unit such as m or ft for a flat plan [default: as declared]
    #[arg(long)]
    pub crs: Option<String>,
    /// Weaker edges are no edges, as for a signal below -82 dBm
    #[arg(long, value_name = "W", allow_negative_numbers = true)]
    pub min_weight: Option<f64>,
    /// The sheet of a workbook, by name or by number from 1
    #[arg(long)]
    pub sheet: Option<String>,
    /// What a table's first row is [default: detected]
    #[arg(long)]
    pub first_row: Option<FirstRow>,
    /// Skip rows that have no position
    #[arg(long)]
    pub skip_missing: bool,
    /// Drop rows that repeat an earlier user
    #[arg(long)]
    pub drop_repeats: bool,
    /// Drop rows at the position 0,0
    #[arg(long)]
    pub drop_zeros: bool,
    /// The columns of a table of positions.
    #[command(flatten)]
    pub columns: Columns,
    /// The columns of an edge list.
    #[command(flatten)]
    pub edge_columns: EdgeColumns,
}

impl Import {
    /// Whether any setting belongs to positions.
    pub(super) fn expects_positions(&self) -> bool {
        let drops_rows = self.skip_missing || self.drop_repeats || self.drop_zeros;
        self.range.is_some() || self.crs.is_some() || drops_rows || self.columns != Columns::default()
    }

    /// Whether users may differ in the channels that they can use.
    pub(super) fn restricts_channels(&self) -> bool {
        self.columns.allowed.is_some() || self.thresholds.is_some()
    }
}

/// Columns chosen by name or by number from 1. Each `None` is looked up under its usual names.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Columns of positions (a name, or a number from 1)")]
#[non_exhaustive]
pub struct Columns {
    /// x, in metres unless its header or --crs says otherwise
    #[arg(long = "x-column", visible_alias = "x", value_name = "COLUMN")]
    pub x: Option<String>,
    /// y, in the same way
    #[arg(long = "y-column", visible_alias = "y", value_name = "COLUMN")]
    pub y: Option<String>,
    /// Latitude, in degrees
    #[arg(long = "lat-column", visible_alias = "lat", value_name = "COLUMN")]
    pub latitude: Option<String>,
    /// Longitude, in degrees
    #[arg(long = "lon-column", visible_alias = "lon", value_name = "COLUMN")]
    pub longitude: Option<String>,
    /// Both coordinates in one cell
    #[arg(long = "point-column", value_name = "COLUMN")]
    pub point: Option<String>,
    /// What the two numbers in such a cell are [default: detected]
    #[arg(long, value_name = "ORDER")]
    pub point_order: Option<PointOrder>,
    /// The user's name
    #[arg(long = "name-column", visible_alias = "name", value_name = "COLUMN")]
    pub name: Option<String>,
    /// The user's demand, in the unit of the rates
    #[arg(long = "demand-column", id = "demand_column", value_name = "COLUMN")]
    pub demand: Option<String>,
    /// What satisfying the user is worth, a whole number from 1
    #[arg(long = "priority-column", visible_alias = "priority", value_name = "COLUMN")]
    pub priority: Option<String>,
    /// The channel in use today, by its name; blank or `off` for a user that is off
    #[arg(long = "current-column", value_name = "COLUMN")]
    pub current: Option<String>,
    /// Rows with yes, true or 1 are no users, but stay on their current channel and congest it
    #[arg(long = "fixed-column", value_name = "COLUMN")]
    pub fixed: Option<String>,
    /// The channels that a row may use, parted by spaces, commas or semicolons; blank allows all
    #[arg(long = "allowed-column", value_name = "COLUMN")]
    pub allowed: Option<String>,
    /// Link only rows with the same value, as for a building, a map or a band; may be repeated
    #[arg(long = "group-column", value_name = "COLUMN")]
    pub groups: Vec<String>,
    /// Each row's range in metres; two are linked when either reaches the other
    #[arg(long = "range-column", id = "range_column", value_name = "COLUMN")]
    pub range: Option<String>,
    /// Height in metres; the column of the points gives their third coordinate
    #[arg(long = "z-column", value_name = "COLUMN")]
    pub z: Option<String>,
    /// The decimal mark, where a number such as 1,234 leaves it open
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<char>,
}

/// The columns of an edge list, by name or by number from 1. Each `None` is detected.
#[derive(Clone, Debug, Default, PartialEq, Eq, clap::Args)]
#[command(next_help_heading = "Columns of an edge list (a name, or a number from 1)")]
#[non_exhaustive]
pub struct EdgeColumns {
    /// One end of each edge
    #[arg(long = "source-column", value_name = "COLUMN")]
    pub source: Option<String>,
    /// The other end
    #[arg(long = "target-column", value_name = "COLUMN")]
    pub target: Option<String>,
    /// The weight, of which 0 means no edge; `none` keeps every edge
    #[arg(long = "weight-column", value_name = "COLUMN")]
    pub weight: Option<String>,
}
