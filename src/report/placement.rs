//! Where each user is drawn.

use crate::game::{Graph, Layout, METRES_PER_DEGREE};
use crate::random::stream;
use rand::RngExt;

/// Above this many users, springs take too long and show too little.
const SPRING_USERS: usize = 3000;

/// Points with x to the right and y up.
#[derive(Clone, Debug)]
pub struct Placement {
    /// One for each user.
    pub points: Vec<[f64; 2]>,
    /// The names of the axes; `None` where the places mean nothing.
    pub axes: Option<[&'static str; 2]>,
    /// The length of one unit on each axis, in metres.
    pub units: [f64; 2],
    /// On the globe, the longitude that the others are taken around.
    middle: Option<f64>,
}

impl Placement {
    /// Where a position in the game's own coordinates is drawn.
    pub fn locate(&self, position: [f64; 2]) -> [f64; 2] {
        let around = |middle: f64| [middle + (position[1] - middle + 180.0).rem_euclid(360.0) - 180.0, position[0]];
        self.middle.map_or(position, around)
    }
}

/// Where a map draws the users: at their positions, or else in a layout that shows the graph.
pub fn place(graph: &Graph) -> Placement {
    let points = match graph.layout() {
        Some(layout) if layout.is_on_globe() => return unrolled(layout),
        Some(layout) => {
            return Placement {
                points: layout.points().to_vec(),
                axes: Some(["x (m)", "y (m)"]),
                units: [1.0; 2],
                middle: None,
            };
        }
        None if graph.is_complete() && graph.users() <= 100 => {
            (0..graph.users()).map(|user| polar(1.0, user as f64 / graph.users() as f64)).collect()
        }
        None if graph.is_complete() || graph.users() > SPRING_USERS => spiral(graph),
        None => springs(graph),
    };
    Placement { points, axes: None, units: [1.0; 2], middle: None }
}

fn polar(radius: f64, turns: f64) -> [f64; 2] {
    let (sine, cosine) = (turns * std::f64::consts::TAU).sin_cos();
    [radius * sine, radius * cosine]
}

/// Longitudes are taken around their mean direction, so the date line does not tear the map.
fn unrolled(layout: &Layout) -> Placement {
    let sum = |term: &dyn Fn(&[f64; 2]) -> f64| layout.points().iter().map(term).sum::<f64>();
    let middle =
        sum(&|point| point[1].to_radians().sin()).atan2(sum(&|point| point[1].to_radians().cos())).to_degrees();
    let latitude = sum(&|point| point[0]) / layout.points().len() as f64;
    let bare = Placement {
        points: Vec::new(),
        axes: Some(["Longitude (degrees)", "Latitude (degrees)"]),
        units: [METRES_PER_DEGREE * latitude.to_radians().cos().max(0.01), METRES_PER_DEGREE],
        middle: Some(middle),
    };
    Placement { points: layout.points().iter().map(|&position| bare.locate(position)).collect(), ..bare }
}

/// An evenly filled disc, in breadth-first order from its middle.
fn spiral(graph: &Graph) -> Vec<[f64; 2]> {
    let mut points = vec![[0.0; 2]; graph.users()];
    for (rank, user) in graph.local_order().into_iter().enumerate() {
        points[user] = polar((rank as f64 + 0.5).sqrt(), rank as f64 * 0.381_966_011_25);
    }
    points
}

/// The layout of Fruchterman and Reingold, with a pull to the middle that holds components together.
fn springs(graph: &Graph) -> Vec<[f64; 2]> {
    let (users, random) = (graph.users(), &mut stream(0, &[]));
    let side = (users as f64).sqrt();
    let mut points: Vec<[f64; 2]> =
        (0..users).map(|_| [(); 2].map(|()| side * (random.random::<f64>() - 0.5))).collect();
    let rounds = (300_000_000 / (users * users)).clamp(30, 400);
    let stiffness = users as f64 / (graph.edge_count() as f64 + users as f64);
    for round in 0..rounds {
        let longest = 0.2 * side * (1.0 - round as f64 / rounds as f64).powi(2);
        for user in 0..users {
            let here = points[user];
            let mut force = here.map(|coordinate| -0.5 * coordinate);
            let mut push = |other: [f64; 2], strength: &dyn Fn(f64) -> f64| {
                let away = [here[0] - other[0], here[1] - other[1]];
                let strength = strength(away[0] * away[0] + away[1] * away[1] + 1e-4);
                force = [force[0] + away[0] * strength, force[1] + away[1] * strength];
            };
            points.iter().for_each(|&other| push(other, &|squared| 1.0 / squared));
            graph.neighbours(user).for_each(|other| push(points[other], &|squared| -stiffness * squared.sqrt()));
            let step = (longest / force[0].hypot(force[1])).min(1.0);
            points[user] = [here[0] + step * force[0], here[1] + step * force[1]];
        }
    }
    points
}
