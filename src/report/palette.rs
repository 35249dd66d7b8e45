//! The colours of Okabe and Ito, which stay apart under colour blindness.

use plotters::style::RGBColor;

pub(super) const BLUE: RGBColor = RGBColor(0, 114, 178);
pub(super) const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub(super) const GREEN: RGBColor = RGBColor(0, 158, 115);
pub(super) const PINK: RGBColor = RGBColor(204, 121, 167);
pub(super) const SKY: RGBColor = RGBColor(86, 180, 233);
pub(super) const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub(super) const BLACK: RGBColor = RGBColor(0, 0, 0);

/// The colour of a channel, counted from 0, as SVG writes it. Shapes tell repeats apart.
pub(super) fn channel_colour(channel: usize) -> String {
    let colours = [BLUE, ORANGE, GREEN, PINK, SKY, VERMILION, BLACK];
    hex(colours[channel % colours.len()])
}

pub(super) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}
