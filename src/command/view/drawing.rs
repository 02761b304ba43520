//! Newton polygons, in the terminal and as SVG.

use crate::local::Polygon;
use crate::{Ratio, Ring};

const COLUMNS: usize = 56;
const ROWS: usize = 12;

/// Polygons beyond this many are not drawn.
pub const MOST_DRAWINGS: usize = 24;

type Point = (usize, Ratio<i64>);

#[derive(Clone, Debug)]
pub struct Drawing {
    title: String,
    pub(in crate::command) points: Vec<Point>,
    /// The ends of each side, and its slope.
    sides: Vec<(Point, Point, Ratio<i64>)>,
    conclusions: Vec<String>,
}

fn float(value: Ratio<i64>) -> f64 {
    *value.numer() as f64 / *value.denom() as f64
}

fn shorten(text: String, most: usize) -> String {
    if text.chars().count() <= most {
        text
    } else {
        text.chars().take(most - 3).collect::<String>() + "..."
    }
}

impl Drawing {
    pub fn new<R: Ring>(polygon: &Polygon<R>, variable: &str) -> Drawing {
        let (prime, key) =
            (polygon.key().ring().format(polygon.prime()), polygon.key().format(variable));
        let title = format!(
            "Order {} at {}, in powers of {}",
            polygon.order(),
            shorten(prime, 16),
            shorten(key, 36)
        );
        let conclusion = |side: &crate::local::Side| {
            let part = |&(degree, count): &(usize, usize)| match count {
                1 => format!(
                    "a simple factor of degree {degree}, which gives one irreducible factor"
                ),
                _ => format!(
                    "a factor of degree {degree} taken {count} times, which needs another polygon"
                ),
            };
            let parts: Vec<String> = side.residual_factors().iter().map(part).collect();
            let residual = if parts.is_empty() {
                String::new()
            } else {
                format!("; its residual polynomial has\n      {}", parts.join(", and\n      "))
            };
            format!(
                "  A side of slope {} and length {}{residual}.",
                side.slope(),
                side.end().0 - side.start().0
            )
        };
        let sides =
            polygon.sides().iter().map(|side| (side.start(), side.end(), side.slope())).collect();
        Drawing {
            title,
            points: polygon.points().to_vec(),
            sides,
            conclusions: polygon.sides().iter().map(conclusion).collect(),
        }
    }

    pub(in crate::command) fn vertices(&self) -> impl Iterator<Item = Point> {
        self.sides.iter().flat_map(|&(start, end, _)| [start, end])
    }

    /// The last abscissa, and the lowest and highest values shown.
    fn frame(&self) -> (usize, f64, f64) {
        let heights = || self.vertices().map(|(_, value)| float(value));
        let low = self.points.iter().map(|&(_, value)| float(value)).fold(f64::INFINITY, f64::min);
        (
            self.points.iter().map(|&(j, _)| j).max().unwrap_or(1).max(1),
            low,
            heights().fold(low + 1e-9, f64::max),
        )
    }

    pub fn text(&self) -> String {
        let (width, low, high) = self.frame();
        let grain = self.points.iter().map(|(_, value)| *value.denom()).max().unwrap_or(1) as f64;
        let steps = ((high - low) * grain).round().max(1.0) as usize;
        let rows = if steps <= ROWS { steps * (ROWS / steps).min(2) } else { ROWS };
        let columns = if width <= COLUMNS { width * (COLUMNS / width).min(10) } else { COLUMNS };
        let column = |j: usize| (j * columns + width / 2) / width;
        let row = |value: f64| ((value - low) / (high - low) * rows as f64).round() as usize;
        let (mut grid, mut labels) =
            (vec![vec![' '; columns + 1]; rows + 1], vec![String::new(); rows + 1]);
        for &((j0, v0), (j1, v1), _) in &self.sides {
            let span = (column(j1) - column(j0)).max(row(float(v0)) - row(float(v1))).max(1);
            for k in 0..=span {
                let share = k as f64 / span as f64;
                let across =
                    column(j0) + (share * (column(j1) - column(j0)) as f64).round() as usize;
                grid[row(float(v0) + share * float(v1 - v0))][across] = '.';
            }
        }
        for &(j, value) in self.points.iter().filter(|(_, value)| float(*value) <= high) {
            grid[row(float(value))][column(j)] = 'o';
        }
        let mut axis = String::new();
        for (j, value) in self.vertices() {
            (grid[row(float(value))][column(j)], labels[row(float(value))]) =
                ('*', value.to_string());
            if axis.is_empty() || axis.len() < column(j) {
                axis = format!("{axis:<0$}{j}", column(j));
            }
        }
        let margin = labels.iter().map(String::len).max().unwrap_or(0) + 2;
        let lines = grid.iter().zip(&labels).rev().map(|(row, label)| {
            format!("{label:>margin$} | {}", row.iter().collect::<String>().trim_end())
        });
        let foot = [
            format!("{:margin$} +{}", "", "-".repeat(columns + 2)),
            format!("{:margin$}   {axis}", ""),
        ];
        [format!("{}:", self.title)]
            .into_iter()
            .chain(lines)
            .chain(foot)
            .chain(self.conclusions.clone())
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// One panel, 420 by 300.
    fn panel(&self) -> String {
        let (width, low, high) = self.frame();
        let at = |(j, value): Point| {
            (
                70.0 + 310.0 * j as f64 / width as f64,
                245.0 - 185.0 * (float(value) - low) / (high - low),
            )
        };
        let label = |x: f64, y: f64, anchor: &str, text: String| {
            let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('-', "\u{2212}");
            format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{text}</text>\n")
        };
        let mut svg = label(210.0, 24.0, "middle", self.title.clone());
        svg += "<path d=\"M56 44V259H400\" fill=\"none\" stroke=\"black\" stroke-width=\"0.8\"/>\n";
        for &(start, end, slope) in &self.sides {
            let ((x0, y0), (x1, y1)) = (at(start), at(end));
            svg += &format!(
                "<path d=\"M{x0:.1} {y0:.1}L{x1:.1} {y1:.1}\" stroke=\"black\" stroke-width=\"1.6\"/>\n"
            );
            // The slope stands below its side, unless it would then cross the axis.
            let (x, y, text) = (x0.midpoint(x1), y0.midpoint(y1), format!("slope {slope}"));
            svg += &if x - 7.0 * text.len() as f64 > 66.0 {
                label(x - 8.0, (y + 16.0).min(255.0), "end", text)
            } else {
                label(x + 8.0, y - 4.0, "start", text)
            };
        }
        for &point in self.points.iter().filter(|(_, value)| float(*value) <= high) {
            let ((x, y), is_vertex) = (at(point), self.vertices().any(|vertex| vertex == point));
            let fill = if is_vertex { "black" } else { "white" };
            svg += &format!(
                "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.2\" fill=\"{fill}\" stroke=\"black\"/>\n"
            );
            if is_vertex {
                svg += &format!(
                    "<path d=\"M52 {y:.1}h4M{x:.1} 259v4\" stroke=\"black\" stroke-width=\"0.8\"/>\n"
                );
                svg += &(label(48.0, y + 4.0, "end", point.1.to_string())
                    + &label(x, 277.0, "middle", point.0.to_string()));
            }
        }
        svg
    }
}

/// The polygons in two columns, in black and white.
pub fn svg(drawings: &[Drawing]) -> String {
    let (width, height) =
        (420 * drawings.len().clamp(1, 2), 300 * drawings.len().div_ceil(2).max(1));
    let place = |(i, drawing): (usize, &Drawing)| {
        format!(
            "<g transform=\"translate({} {})\">\n{}</g>\n",
            420 * (i % 2),
            300 * (i / 2),
            drawing.panel()
        )
    };
    let body: String = drawings.iter().enumerate().map(place).collect();
    let body = if body.is_empty() {
        "<text x=\"210\" y=\"150\" text-anchor=\"middle\">No Newton polygon was needed.</text>\n"
    } else {
        &body
    };
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"serif\" font-size=\"12\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
