//! A game in memory. The Python class of the same name has checked the arrays' shapes and types.

use crate::pools;
use numpy::ndarray::Array2;
use numpy::{Element, IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qosgame::formats::{parse_game, write_atomically, write_game};
use qosgame::game::{self, Graph, Layout, Radio, Utility};
use std::path::PathBuf;
use std::sync::Arc;

#[pyclass(frozen, module = "qosgame._native")]
pub struct Game(pub Arc<game::Game>);

fn owned<T: Element + Clone>(array: PyReadonlyArray2<'_, T>) -> Array2<T> {
    array.as_array().to_owned()
}

fn rows<T: Element + Copy, const WIDTH: usize>(array: PyReadonlyArray2<'_, T>) -> PyResult<Vec<[T; WIDTH]>> {
    Ok(array.as_slice()?.as_chunks().0.to_vec())
}

fn array<T: Element, const WIDTH: usize>(py: Python<'_>, rows: Vec<[T; WIDTH]>) -> Bound<'_, PyArray2<T>> {
    Array2::from_shape_vec((rows.len(), WIDTH), rows.into_flattened()).expect("every row is full").into_pyarray(py)
}

/// The keys of a game file that say who is satisfied when.
#[derive(FromPyObject)]
enum Needs<'py> {
    #[pyo3(from_item_all)]
    Thresholds { thresholds: PyReadonlyArray2<'py, u32> },
    #[pyo3(from_item_all)]
    Physical {
        demands: PyReadonlyArray1<'py, f64>,
        rates: PyReadonlyArray2<'py, f64>,
        available: Option<PyReadonlyArray2<'py, bool>>,
        contention: Option<Vec<f64>>,
    },
}

type Maker<T, From> = Box<dyn FnOnce(From) -> qosgame::Result<T> + Send>;

impl Needs<'_> {
    /// The number of users, and the work that can be done without the interpreter.
    fn detach(self) -> (usize, Maker<game::Game, Graph>) {
        match self {
            Self::Thresholds { thresholds } => {
                let thresholds = owned(thresholds);
                (thresholds.nrows(), Box::new(|graph| game::Game::new(thresholds, graph)))
            }
            Self::Physical { demands, rates, available, contention } => {
                let (demands, rates, available) = (demands.as_array().to_vec(), owned(rates), available.map(owned));
                let users = demands.len();
                let make = |graph| {
                    let radio =
                        available.into_iter().try_fold(Radio::new(demands, rates)?, Radio::with_availability)?;
                    game::Game::from_radio(contention.into_iter().try_fold(radio, Radio::with_contention)?, graph)
                };
                (users, Box::new(make))
            }
        }
    }
}

/// The `graph` of a game file, with edges between rows counted from 0.
#[derive(FromPyObject)]
enum Links<'py> {
    #[pyo3(from_item_all)]
    Edges { edges: PyReadonlyArray2<'py, u32> },
    #[pyo3(from_item_all)]
    Plane { positions: PyReadonlyArray2<'py, f64>, range: f64 },
    #[pyo3(from_item_all)]
    Globe { lat_lon: PyReadonlyArray2<'py, f64>, range: f64 },
}

impl Links<'_> {
    fn detach(self) -> PyResult<Maker<Graph, usize>> {
        Ok(match self {
            Self::Edges { edges } => {
                let edges = rows(edges)?;
                Box::new(|users| Graph::from_edges(users, edges))
            }
            Self::Plane { positions, range } => {
                let points = rows(positions)?;
                Box::new(move |_| Graph::from_layout(Layout::plane(points, range)?))
            }
            Self::Globe { lat_lon, range } => {
                let points = rows(lat_lon)?;
                Box::new(move |_| Graph::from_layout(Layout::globe(points, range)?))
            }
        })
    }
}

#[derive(IntoPyObject)]
struct Places {
    users: Vec<[f64; 2]>,
    /// Channels and points.
    fixed: Vec<(game::Strategy, [f64; 2])>,
    axes: Option<[&'static str; 2]>,
    /// The length of a unit up, in units across.
    aspect: f64,
}

#[pymethods]
impl Game {
    #[new]
    fn new(
        py: Python<'_>,
        needs: Needs<'_>,
        links: Option<Links<'_>>,
        utilities: Option<PyReadonlyArray2<'_, i64>>,
        names: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let ((users, make_game), make_graph) = (needs.detach(), links.map(Links::detach).transpose()?);
        let utilities = utilities.map(rows).transpose()?;
        pools::run(py, || {
            let mut game = make_game(make_graph.map_or(Ok(Graph::complete(users)), |make| make(users))?)?;
            if let Some(rows) = utilities {
                game = game.with_utilities(rows.into_iter().map(|[a, b, c]| Utility::new(a, b, c)).collect())?;
            }
            Ok(Self(names.into_iter().try_fold(game, game::Game::with_names)?.into()))
        })
    }

    /// Reads the text of a game file.
    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        pools::run(py, || Ok(Self(parse_game(text)?.into())))
    }

    /// Reads a game file, and gives what is doubtful about its encoding.
    #[staticmethod]
    fn read(py: Python<'_>, path: PathBuf, encoding: Option<&str>) -> PyResult<(Self, Option<String>)> {
        pools::run(py, || {
            let text = qosgame::formats::Text::read(&path, encoding)?;
            Ok((Self(text.parse(parse_game)?.into()), text.warning))
        })
    }

    /// The text of the game file.
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let mut text = Vec::new();
        py.detach(|| write_game(&self.0, &mut text))?;
        String::from_utf8(text).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        pools::run(py, || {
            crate::cli::file_names::require_ending(Some(&path), &["json"])?;
            write_atomically(&path, |out| write_game(&self.0, out))
        })
    }

    fn equals(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// The numbers of users, channels and edges.
    fn sizes(&self) -> (usize, usize, u64) {
        (self.0.users(), self.0.channels(), self.0.graph().edge_count())
    }

    fn names(&self) -> Option<&[String]> {
        self.0.names()
    }

    fn channel_names(&self) -> Option<&[String]> {
        self.0.channel_names()
    }

    fn current<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        self.0.current().map(|profile| PyArray1::from_iter(py, profile.iter().copied().map(i64::from)))
    }

    fn thresholds<'py>(&self, py: Python<'py>, raw: bool) -> Bound<'py, PyArray2<i64>> {
        let read = if raw { game::Game::raw_threshold } else { game::Game::threshold };
        let threshold = |(user, channel)| i64::from(read(&self.0, user, channel));
        Array2::from_shape_fn((self.0.users(), self.0.channels()), threshold).into_pyarray(py)
    }

    fn utilities<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<i64>> {
        let utilities = (0..self.0.users()).map(|user| self.0.utility(user));
        array(py, utilities.map(|utility| [utility.satisfied, utility.dormant, utility.suffering]).collect())
    }

    fn demands<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        self.0.radio().map(|radio| PyArray1::from_slice(py, radio.demands()))
    }

    /// The points, the range, and whether the points are latitudes and longitudes.
    fn layout<'py>(&self, py: Python<'py>) -> Option<(Bound<'py, PyArray2<f64>>, f64, bool)> {
        self.0
            .graph()
            .layout()
            .map(|layout| (array(py, layout.points().to_vec()), layout.range(), layout.is_on_globe()))
    }

    /// For each user, whether it suffers in `profile`.
    fn suffering(&self, py: Python<'_>, profile: Vec<game::Strategy>) -> PyResult<Vec<bool>> {
        let congestion = pools::run(py, || game::congestion(&self.0, &profile))?;
        let suffers = |user: usize| {
            (profile[user] as usize).checked_sub(1).is_some_and(|own| congestion[user] > self.0.threshold(user, own))
        };
        Ok((0..profile.len()).map(suffers).collect())
    }

    /// Where a map draws the users and the fixed transmitters.
    fn places(&self, py: Python<'_>) -> Places {
        let placement = py.detach(|| qosgame::report::place(self.0.graph()));
        let placed = self.0.fixed().iter().filter(|_| placement.axes.is_some());
        let fixed = placed.filter_map(|fixed| Some((fixed.channel, placement.locate(fixed.position?)))).collect();
        Places { fixed, axes: placement.axes, aspect: placement.units[1] / placement.units[0], users: placement.points }
    }

    fn pairs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<i64>>> {
        // Only a complete graph, which stores no edges, can have more than this.
        const MOST_PAIRS: u64 = 100_000_000;
        let graph = self.0.graph();
        if graph.edge_count() > MOST_PAIRS {
            let cause = format!("too many edges to list: {}, and the limit is {MOST_PAIRS}", graph.edge_count());
            return Err(PyValueError::new_err(cause));
        }
        Ok(array(py, graph.edges().map(|edge| edge.map(|user| user as i64)).collect()))
    }

    /// The rates of a game in physical form when alone on each channel.
    fn rates<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray2<f64>>> {
        let radio = self.0.radio()?;
        let alone = |(user, channel)| radio.throughput(user, channel, 1).unwrap_or_default();
        Some(Array2::from_shape_fn((self.0.users(), self.0.channels()), alone).into_pyarray(py))
    }
}
