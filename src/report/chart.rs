//! Line charts with confidence bands and a legend beside them.

use super::palette::hex;
use crate::experiment::{Estimate, Series};
use crate::formats::xml_text;
use crate::{Error, Result};
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use serde::Serialize;
use std::ops::Range;

const PLOT_WIDTH: u32 = 630;
const HEIGHT: u32 = 440;
const LEGEND_WIDTH: u32 = 270;
const LINE_HEIGHT: u32 = 26;
/// Of a wide enough letter in the labels.
const LETTER_WIDTH: u32 = 7;
const LONGEST_LABEL: usize = 70;
const LONGEST_LABEL_UP: usize = 50;
const BAND_OPACITY: f64 = 0.18;
const FONT: &str = "sans-serif";

/// A figure of one or more panels on a common scale. Its serialized form holds all that it takes to draw it anew.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Figure {
    pub(super) charts: Vec<Chart>,
    /// Lines of text below the panels.
    pub(super) notes: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Stroke {
    /// A line with markers.
    Marked,
    Dashed,
    /// One of many.
    Thin,
    /// Markers with error bars, and no line.
    Apart,
}

/// What an axis shows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Scale {
    Linear,
    Logarithmic,
    /// A name for each of the places 0, 1, ...
    Named(Vec<String>),
}

type Area<'a> = DrawingArea<SVGBackend<'a>, plotters::coord::Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Curve {
    /// Empty for no entry in the legend.
    pub label: String,
    #[serde(serialize_with = "as_hex")]
    pub colour: RGBColor,
    pub stroke: Stroke,
    pub points: Vec<(f64, f64)>,
    /// The confidence interval at each point, or none.
    band: Vec<[f64; 2]>,
}

fn as_hex<S: serde::Serializer>(colour: &RGBColor, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&hex(*colour))
}

impl Curve {
    pub fn new(label: impl Into<String>, colour: RGBColor, stroke: Stroke, points: Vec<(f64, f64)>) -> Self {
        Self { label: label.into(), colour, stroke, points, band: Vec::new() }
    }

    /// Means with their confidence intervals. A range is drawn at its middle; the band spans it.
    pub fn of(label: impl Into<String>, colour: RGBColor, series: &Series) -> Self {
        let known = || series.iter().filter(|(_, estimate)| estimate.mean[0].is_finite());
        let points = known().map(|(place, estimate)| (*place, estimate.mean[0].midpoint(estimate.mean[1]))).collect();
        // One observation has no interval, and a ratio's may lack an end.
        let band = known().map(|(_, Estimate { mean, interval })| {
            [0, 1].map(|end| if interval[end].is_finite() { interval[end] } else { mean[end] })
        });
        Self { band: band.collect(), ..Self::new(label, colour, Stroke::Marked, points) }
    }

    pub fn dashed(self) -> Self {
        Self { stroke: Stroke::Dashed, ..self }
    }

    pub fn apart(self) -> Self {
        Self { stroke: Stroke::Apart, ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(super) struct Chart {
    pub title: String,
    /// The labels across and up.
    pub axes: [String; 2],
    pub scales: [Scale; 2],
    /// A height that a linear scale always shows.
    pub baseline: f64,
    pub curves: Vec<Curve>,
}

impl From<Chart> for Figure {
    fn from(chart: Chart) -> Self {
        Self { charts: vec![chart], notes: Vec::new() }
    }
}

impl Figure {
    /// Draws the panels one above the other.
    pub fn to_svg(&self) -> Result<String> {
        let Self { charts, notes } = self;
        let heights = padded(charts.iter().flat_map(Chart::heights));
        let labels = charts.iter().flat_map(|chart| &chart.curves).map(|curve| &curve.label);
        let letters = labels.map(|label| label.chars().count().min(LONGEST_LABEL) as u32).max().unwrap_or(0);
        let width = PLOT_WIDTH + LEGEND_WIDTH.max(40 + LETTER_WIDTH * letters);
        let height = charts.iter().map(Chart::height).sum::<u32>() + LINE_HEIGHT * notes.len() as u32;
        let draw = |page: Area<'_>| -> Drawn {
            page.fill(&WHITE)?;
            let mut below = page.clone();
            for chart in charts {
                let (area, rest) = below.split_vertically(chart.height());
                chart.draw(&area, heights.clone())?;
                below = rest;
            }
            for (note, line) in notes.iter().zip(0..) {
                below.draw(&Text::new(note.as_str(), (14, LINE_HEIGHT as i32 * line), (FONT, 16)))?;
            }
            Ok(page.present()?)
        };
        let mut svg = String::new();
        draw(SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area())
            .map_err(|error| Error::Internal(format!("a chart failed: {error}")))?;
        Ok(svg)
    }
}

/// A user's text, fit for SVG and shortened in the middle to `letters`.
fn fitted(text: &str, letters: usize) -> String {
    let text: Vec<char> = xml_text(text).chars().collect();
    if text.len() <= letters {
        return text.into_iter().collect();
    }
    text[..letters / 2].iter().chain(&['\u{2026}']).chain(&text[text.len() - letters / 2..]).collect()
}

impl Scale {
    /// Where `value` is drawn. On a logarithmic scale, it is not finite unless `value` is positive.
    fn place(&self, value: f64) -> f64 {
        if *self == Self::Logarithmic { value.log10() } else { value }
    }

    fn label(&self, place: f64) -> String {
        let is_whole = (place - place.round()).abs() < 1e-6;
        match self {
            Self::Linear => ((place * 1e9).round() / 1e9 + 0.0).to_string(),
            Self::Logarithmic if is_whole && (0.0..6.0).contains(&place.round()) => {
                10f64.powi(place.round() as i32).to_string()
            }
            Self::Logarithmic if is_whole => format!("1e{}", place.round()),
            Self::Named(names) if is_whole => {
                let letters = (PLOT_WIDTH - 90) as usize / LETTER_WIDTH as usize / names.len().min(12);
                names.get(place.round() as usize).map_or_else(String::new, |name| fitted(name, letters))
            }
            _ => String::new(),
        }
    }
}

impl Chart {
    pub fn new(title: &str, axes: [&str; 2], curves: Vec<Curve>) -> Self {
        Self {
            title: title.into(),
            axes: axes.map(String::from),
            scales: [Scale::Linear, Scale::Linear],
            baseline: 0.0,
            curves,
        }
    }

    /// The places that the vertical axis must show.
    fn heights(&self) -> impl Iterator<Item = f64> {
        let values =
            self.curves.iter().flat_map(|curve| curve.points.iter().map(|point| point.1).chain(curve.band.concat()));
        values
            .chain((self.scales[1] == Scale::Linear).then_some(self.baseline))
            .map(|value| self.scales[1].place(value))
    }

    fn height(&self) -> u32 {
        HEIGHT.max(LINE_HEIGHT * (2 + self.curves.iter().filter(|curve| !curve.label.is_empty()).count() as u32))
    }

    fn draw(&self, area: &Area<'_>, heights: Range<f64>) -> Drawn {
        let (plot, legend) = area.titled(&fitted(&self.title, 90), (FONT, 22))?.split_horizontally(PLOT_WIDTH);
        let [across, up] = &self.scales;
        let floor = heights.start;
        let at = |(x, y): (f64, f64)| (across.place(x), up.place(y).max(floor));
        let (places, ticks) = match across {
            Scale::Named(names) => (-0.5..names.len() as f64 - 0.5, names.len().min(12)),
            _ => (padded(self.curves.iter().flat_map(|curve| &curve.points).map(|point| across.place(point.0))), 12),
        };
        let mut chart = ChartBuilder::on(&plot)
            .margin(12)
            .x_label_area_size(46)
            .y_label_area_size(72)
            .build_cartesian_2d(places, heights)?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(RGBColor(230, 230, 230))
            .label_style((FONT, 16))
            .axis_desc_style((FONT, 18));
        mesh.x_labels(ticks)
            .x_label_formatter(&|&place| across.label(place))
            .y_label_formatter(&|&height| up.label(height))
            .x_desc(fitted(&self.axes[0], LONGEST_LABEL))
            .y_desc(fitted(&self.axes[1], LONGEST_LABEL_UP))
            .draw()?;

        // All bands lie under all lines.
        for curve in self.curves.iter().filter(|curve| !curve.band.is_empty() && curve.stroke != Stroke::Apart) {
            let edge = |end: usize| curve.points.iter().zip(&curve.band).map(move |(point, ends)| (point.0, ends[end]));
            let outline: Vec<_> = edge(0).chain(edge(1).rev()).map(at).collect();
            chart.draw_series([Polygon::new(outline, curve.colour.mix(BAND_OPACITY))])?;
        }
        let mut entries = 0;
        for (place, curve) in self.curves.iter().enumerate() {
            let style = if curve.stroke == Stroke::Thin {
                curve.colour.mix(0.6).stroke_width(1)
            } else {
                curve.colour.stroke_width(2)
            };
            let dash = if curve.stroke == Stroke::Dashed { 7 } else { 10_000 };
            let points = || curve.points.iter().copied().map(at);
            match curve.stroke {
                Stroke::Dashed => {
                    chart.draw_series(DashedLineSeries::new(points().collect::<Vec<_>>(), dash, 5, style))?
                }
                Stroke::Apart => {
                    let bar = |(point, ends): (&(f64, f64), &[f64; 2])| {
                        PathElement::new(ends.map(|end| at((point.0, end))), style)
                    };
                    chart.draw_series(curve.points.iter().zip(&curve.band).map(bar))?
                }
                _ => chart.draw_series(LineSeries::new(points(), style))?,
            };
            let marker = || Polygon::new(marker(place), curve.colour.filled());
            if !curve.band.is_empty() {
                chart.draw_series(points().map(|point| EmptyElement::at(point) + marker()))?;
            }
            if curve.label.is_empty() {
                continue;
            }
            entries += 1;
            let y = LINE_HEIGHT as i32 * entries;
            legend.draw(&DashedPathElement::new([(0, y), (32, y)], dash, 5, style))?;
            if !curve.band.is_empty() {
                legend.draw(&(EmptyElement::at((16, y)) + marker()))?;
            }
            legend.draw(&Text::new(fitted(&curve.label, LONGEST_LABEL), (40, y - 6), (FONT, 16)))?;
        }
        Ok(())
    }
}

/// Shapes differ from curve to curve, for readers without colour.
fn marker(curve: usize) -> Vec<(i32, i32)> {
    match curve % 4 {
        0 => vec![(-4, -4), (4, -4), (4, 4), (-4, 4)],
        1 => vec![(0, -5), (5, 4), (-5, 4)],
        2 => vec![(0, -5), (5, 0), (0, 5), (-5, 0)],
        _ => vec![(0, 5), (5, -4), (-5, -4)],
    }
}

/// The range of `values` with a margin, which has a width even if they are all alike or missing.
fn padded(values: impl Iterator<Item = f64>) -> Range<f64> {
    let (low, high) = values
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let (low, high) = if low <= high { (low, high) } else { (0.0, 0.0) };
    let margin =
        if high - low > 1e-9 * high.abs().max(1.0) { (high - low) * 0.03 } else { (high.abs() * 0.03).max(1.0) };
    low - margin..high + margin
}
