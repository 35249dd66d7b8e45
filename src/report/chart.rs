//! Line charts with confidence bands and a legend beside them.

use crate::experiment::Series;
use crate::{Error, Result};
use plotters::element::DashedPathElement;
use plotters::prelude::*;

const SIZE: (u32, u32) = (900, 440);
const LEGEND_WIDTH: u32 = 270;
const BAND_OPACITY: f64 = 0.18;
const FONT: &str = "sans-serif";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stroke {
    /// A line with markers.
    Marked,
    Dashed,
    /// One of many.
    Thin,
}

pub(super) struct Curve {
    /// Empty for no entry in the legend.
    pub label: String,
    pub colour: RGBColor,
    pub stroke: Stroke,
    pub points: Vec<(f64, f64)>,
    /// The confidence interval at each point, or none.
    band: Vec<[f64; 2]>,
}

impl Curve {
    pub fn new(label: impl Into<String>, colour: RGBColor, stroke: Stroke, points: Vec<(f64, f64)>) -> Self {
        Self { label: label.into(), colour, stroke, points, band: Vec::new() }
    }

    /// Means with their confidence intervals. A range is drawn at its middle; the band spans it.
    pub fn of(label: impl Into<String>, colour: RGBColor, series: &Series) -> Self {
        let points =
            series.iter().map(|(place, estimate)| (*place, estimate.mean[0].midpoint(estimate.mean[1]))).collect();
        Self {
            band: series.iter().map(|(_, estimate)| estimate.interval).collect(),
            ..Self::new(label, colour, Stroke::Marked, points)
        }
    }

    pub fn dashed(self) -> Self {
        Self { stroke: Stroke::Dashed, ..self }
    }
}

pub(super) struct Chart {
    pub title: &'static str,
    pub axes: [&'static str; 2],
    pub curves: Vec<Curve>,
}

impl Chart {
    pub fn to_svg(&self) -> Result<String> {
        let mut svg = String::new();
        self.draw(SVGBackend::with_string(&mut svg, SIZE).into_drawing_area())
            .map_err(|error| Error::Internal(format!("a chart failed: {error}")))?;
        Ok(svg)
    }

    fn draw(
        &self,
        page: DrawingArea<SVGBackend<'_>, plotters::coord::Shift>,
    ) -> Result<(), Box<dyn std::error::Error>> {
        page.fill(&WHITE)?;
        let (plot, legend) = page.titled(self.title, (FONT, 22))?.split_horizontally(SIZE.0 - LEGEND_WIDTH);
        let points = || self.curves.iter().flat_map(|curve| &curve.points);
        let heights =
            points().map(|point| point.1).chain(self.curves.iter().flat_map(|curve| curve.band.concat())).chain([0.0]);
        let mut chart = ChartBuilder::on(&plot)
            .margin(12)
            .x_label_area_size(46)
            .y_label_area_size(62)
            .build_cartesian_2d(padded(points().map(|point| point.0)), padded(heights))?;
        let tick = |value: &f64| ((value * 100.0).round() / 100.0 + 0.0).to_string();
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .bold_line_style(RGBColor(230, 230, 230))
            .label_style((FONT, 16))
            .axis_desc_style((FONT, 18));
        mesh.x_labels(12)
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc(self.axes[0])
            .y_desc(self.axes[1])
            .draw()?;

        // All bands lie under all lines.
        for curve in self.curves.iter().filter(|curve| !curve.band.is_empty()) {
            let edge = |end: usize| curve.points.iter().zip(&curve.band).map(move |(point, ends)| (point.0, ends[end]));
            let outline: Vec<_> = edge(0).chain(edge(1).rev()).collect();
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
            match curve.stroke {
                Stroke::Dashed => chart.draw_series(DashedLineSeries::new(curve.points.clone(), dash, 5, style))?,
                _ => chart.draw_series(LineSeries::new(curve.points.clone(), style))?,
            };
            let marker = || Polygon::new(marker(place), curve.colour.filled());
            if !curve.band.is_empty() {
                chart.draw_series(curve.points.iter().map(|&point| EmptyElement::at(point) + marker()))?;
            }
            if curve.label.is_empty() {
                continue;
            }
            entries += 1;
            let y = 26 * entries;
            legend.draw(&DashedPathElement::new([(0, y), (32, y)], dash, 5, style))?;
            if !curve.band.is_empty() {
                legend.draw(&(EmptyElement::at((16, y)) + marker()))?;
            }
            legend.draw(&Text::new(curve.label.as_str(), (40, y - 6), (FONT, 16)))?;
        }
        Ok(page.present()?)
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

fn padded(values: impl Iterator<Item = f64>) -> std::ops::Range<f64> {
    let (low, high) = values
        .filter(|value| value.is_finite())
        .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
    let margin = ((high - low) * 0.03).max(0.01);
    low - margin..high + margin
}
