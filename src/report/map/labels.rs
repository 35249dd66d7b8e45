//! Names beside the marks of a panel, where there is room for them.

use super::is_in_panel;
use crate::formats::xml_text;
use crate::report::mark::round;
use maud::{Markup, html};
use std::collections::HashSet;

const FONT_SIZE: f64 = 10.0;
const NAME_LETTERS: usize = 24;
/// Room is booked in squares of so many pixels.
const GRAIN: f64 = 2.0;

/// The parts of a panel that a mark or a name covers.
#[derive(Default)]
pub(super) struct Labels(HashSet<[i32; 2]>);

impl Labels {
    pub fn avoid(&mut self, centre: [f64; 2], radius: f64) {
        self.0.extend(squares(centre, [radius; 2]));
    }

    /// `name` beside a mark of this `radius`, on the first side that is free.
    pub fn place(&mut self, name: &str, [x, y]: [f64; 2], radius: f64) -> Option<Markup> {
        let mut text: String = xml_text(name).chars().take(NAME_LETTERS).collect();
        text.extend(name.chars().nth(NAME_LETTERS).map(|_| '…'));
        let half = [text.chars().map(width).sum::<f64>() * FONT_SIZE / 2.0, FONT_SIZE / 2.0];
        let [across, up] = half.map(|half| half + radius + GRAIN + 0.5);
        let sides = [[across, 0.0], [-across, 0.0], [0.0, -up], [0.0, up]];
        let corners =
            [[1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [-1.0, 1.0]].map(|sign| [sign[0] * half[0], sign[1] * up]);
        let is_free = |&[x, y]: &[f64; 2]| {
            [-1.0, 1.0].into_iter().all(|sign| is_in_panel([x + sign * half[0], y + sign * half[1]]))
                && squares([x, y], half).all(|square| !self.0.contains(&square))
        };
        let (side, centre) = (sides.into_iter().chain(corners).map(|side| (side[0], [x + side[0], y + side[1]])))
            .find(|(_, centre)| is_free(centre))?;
        self.0.extend(squares(centre, half));
        // The width is a guess, so the text is held at the end that faces its mark.
        let (anchor, start) = match side {
            0.0 => ("middle", centre[0]),
            ..0.0 => ("end", centre[0] + half[0]),
            _ => ("start", centre[0] - half[0]),
        };
        Some(
            html! { text x=(round(start)) y=(round(centre[1] + 0.35 * FONT_SIZE)) font-size=(FONT_SIZE) text-anchor=(anchor) { (text) } },
        )
    }
}

/// A letter's width in a broad sans-serif font, as a share of the font's size.
fn width(letter: char) -> f64 {
    match letter {
        'i' | 'l' | 'j' | 'I' | 't' | 'f' | 'r' | ' ' | '.' | ',' | '-' => 0.37,
        'm' | 'w' | 'M' | 'W' | '\u{2000}'.. => 1.0,
        _ if letter.is_uppercase() => 0.72,
        _ => 0.63,
    }
}

fn squares(centre: [f64; 2], half: [f64; 2]) -> impl Iterator<Item = [i32; 2]> {
    let span = move |axis: usize| {
        let [low, high] = [-1.0, 1.0].map(|sign| ((centre[axis] + sign * half[axis]) / GRAIN).floor() as i32);
        low..=high
    };
    span(0).flat_map(move |x| span(1).map(move |y| [x, y]))
}
