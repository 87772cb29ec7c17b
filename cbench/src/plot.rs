//! Speed against size, as SVG. The colours are mid-tones that show on white and on black.

use crate::grid::Grid;

const INK: &str = "#7d8590";
const OURS: &str = "#d9631e";
const THEIRS: &str = "#3f86d8";

const PANEL_WIDTH: f64 = 440.0;
const PANEL_HEIGHT: f64 = 300.0;
const LEGEND_HEIGHT: f64 = 34.0;
// The plotting area within a panel.
const LEFT: f64 = 62.0;
const RIGHT: f64 = PANEL_WIDTH - 14.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = PANEL_HEIGHT - 48.0;

struct Point {
    name: &'static str,
    colour: &'static str,
    /// Percent over the peer's size.
    size: f64,
    encode: f64,
    decode: f64,
}

pub struct Panel {
    title: String,
    unit: &'static str,
    peer: &'static str,
    points: Vec<Point>,
    shows_encoding: bool,
}

impl Panel {
    /// Sizes are set against the first peer's.
    pub fn new(
        title: &str,
        unit: &'static str,
        grid: &Grid,
        ours: &[&'static str],
        peers: &[&'static str],
    ) -> Self {
        let peer = peers[0];
        let points = ours.iter().chain(peers).map(|&name| {
            let (encode, decode) = grid.speeds(name);
            let size = (grid.ratio(name, peer).size - 1.0) * 100.0;
            Point {
                name,
                colour: if ours.contains(&name) { OURS } else { THEIRS },
                size,
                encode,
                decode,
            }
        });
        Self { title: title.into(), unit, peer, points: points.collect(), shows_encoding: true }
    }

    /// Leaves out the speeds of encoding.
    pub fn of_decoding(mut self) -> Self {
        self.points.iter_mut().for_each(|point| point.encode = point.decode);
        Self { shows_encoding: false, ..self }
    }

    fn draw(&self) -> String {
        let (smallest, largest) = span(self.points.iter().map(|point| point.size));
        // One far-off coder would crowd the others together, so a wide axis is squeezed far from 0.
        let wide = largest - smallest > 8.0;
        let warp = |size: f64| if wide { size.asinh() } else { size };
        let margin = (warp(largest) - warp(smallest)).max(1.0) / 4.0;
        let across = Axis {
            from: warp(smallest) - margin,
            to: warp(largest) + margin,
            start: LEFT,
            end: RIGHT,
        };
        let (slowest, fastest) =
            span(self.points.iter().flat_map(|point| [point.encode, point.decode]));
        let up =
            Axis { from: (slowest / 1.4).ln(), to: (fastest * 1.4).ln(), start: BOTTOM, end: TOP };

        let mut svg = text(LEFT, TOP - 12.0, r#"font-size="15" font-weight="bold""#, &self.title);
        let faint = format!(r#"stroke="{INK}" stroke-opacity="0.25""#);
        let sizes: Vec<f64> = match wide {
            true => round_numbers(&[1.0, 2.0, 5.0])
                .flat_map(|size| [-size, size])
                .chain([0.0])
                .collect(),
            false => (-100..100).map(f64::from).collect(),
        };
        for size in sizes.into_iter().filter(|&size| (across.from..across.to).contains(&warp(size)))
        {
            let x = across.place(warp(size));
            svg += &line((x, TOP), (x, BOTTOM), &faint);
            let label = if size == 0.0 { "0".into() } else { format!("{size:+}%") };
            svg += &text(x, BOTTOM + 16.0, r#"text-anchor="middle""#, &label);
        }
        let digits: &[f64] =
            if fastest > 5.0 * slowest { &[1.0, 2.0, 5.0] } else { &[1.0, 2.0, 3.0, 5.0, 7.0] };
        for speed in round_numbers(digits).filter(|speed| (up.from..up.to).contains(&speed.ln())) {
            let y = up.place(speed.ln());
            svg += &line((LEFT, y), (RIGHT, y), &faint);
            svg += &text(LEFT - 6.0, y + 4.0, r#"text-anchor="end""#, &speed.to_string());
        }
        let caption = format!("total size against {} (left is smaller)", self.peer);
        svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 34.0, r#"text-anchor="middle""#, &caption);
        svg += &text(
            -(TOP + BOTTOM) / 2.0,
            16.0,
            r#"text-anchor="middle" transform="rotate(-90)""#,
            self.unit,
        );

        let place = |point: &Point| {
            (
                across.place(warp(point.size)),
                up.place(point.encode.ln()),
                up.place(point.decode.ln()),
            )
        };
        let mut taken: Vec<_> =
            self.points.iter().map(place).map(|(x, a, b)| Area::around(x, a, b)).collect();
        for point in &self.points {
            let colour = point.colour;
            let (x, encode, decode) = place(point);
            if self.shows_encoding {
                svg += &line((x, encode), (x, decode), &format!(r#"stroke="{colour}""#));
                svg += &marker(x, encode, colour, false);
            }
            svg += &marker(x, decode, colour, true);
            let area = label_area(point.name, x, [decode, encode], &taken);
            let (x, anchor) =
                if area.left > x { (area.left, "start") } else { (area.right, "end") };
            let style = format!(r#"fill="{colour}" font-weight="bold" text-anchor="{anchor}""#);
            svg += &text(x, area.bottom - 2.0, &style, point.name);
            taken.push(area);
        }
        svg
    }
}

struct Axis {
    from: f64,
    to: f64,
    start: f64,
    end: f64,
}

impl Axis {
    fn place(&self, value: f64) -> f64 {
        self.start + (value - self.from) / (self.to - self.from) * (self.end - self.start)
    }
}

#[derive(Clone, Copy)]
struct Area {
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
}

impl Area {
    fn around(x: f64, y: f64, other_y: f64) -> Self {
        Self {
            left: x - 5.0,
            right: x + 5.0,
            top: y.min(other_y) - 5.0,
            bottom: y.max(other_y) + 5.0,
        }
    }

    fn overlap(&self, other: &Self) -> f64 {
        let width = self.right.min(other.right) - self.left.max(other.left);
        let height = self.bottom.min(other.bottom) - self.top.max(other.top);
        width.max(0.0) * height.max(0.0)
    }
}

/// The place beside one of a point's markers where its name covers least.
fn label_area(name: &str, x: f64, markers: [f64; 2], taken: &[Area]) -> Area {
    let width = 7.2 * name.len() as f64;
    let outside = |area: &Area| (LEFT - area.left).max(area.right - RIGHT).max(0.0) * 13.0;
    let cost =
        |area: &Area| outside(area) + taken.iter().map(|other| area.overlap(other)).sum::<f64>();
    let heights =
        [0.0, -7.0, 7.0, -13.0, 13.0].into_iter().flat_map(|shift| markers.map(|y| y + shift));
    let areas = heights.flat_map(|y| {
        [x + 8.0, x - 8.0 - width].map(|left| Area {
            left,
            right: left + width,
            top: y - 6.5,
            bottom: y + 6.5,
        })
    });
    areas.min_by(|a, b| cost(a).total_cmp(&cost(b))).expect("there are places to try")
}

fn span(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::MAX, f64::MIN), |(least, most), value| (least.min(value), most.max(value)))
}

/// The digits times each power of ten.
fn round_numbers(digits: &[f64]) -> impl Iterator<Item = f64> {
    (0..6).flat_map(move |power| digits.iter().map(move |digit| digit * 10f64.powi(power)))
}

fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {style}>{words}</text>\n")
}

fn line(from: (f64, f64), to: (f64, f64), style: &str) -> String {
    format!("<path d=\"M{:.1} {:.1}L{:.1} {:.1}\" {style}/>\n", from.0, from.1, to.0, to.1)
}

fn marker(x: f64, y: f64, colour: &str, filled: bool) -> String {
    let fill = if filled { colour } else { "none" };
    format!(
        "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{fill}\" stroke=\"{colour}\" stroke-width=\"1.5\"/>\n"
    )
}

pub fn svg(panels: &[Panel]) -> String {
    let width = 2.0 * PANEL_WIDTH;
    let height = panels.len().div_ceil(2) as f64 * PANEL_HEIGHT + LEGEND_HEIGHT;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"12\" fill=\"{INK}\">\n\
         <title>Speed against size for libqic and other coders</title>\n"
    );
    let mut x = LEFT;
    if panels.iter().any(|panel| panel.shows_encoding) {
        for (filled, words) in [(false, "encoding"), (true, "decoding")] {
            svg += &(marker(x + 4.0, 16.0, INK, filled) + &text(x + 14.0, 20.0, "", words));
            x += 95.0;
        }
    }
    svg += &text(
        x,
        20.0,
        "",
        "libqic is orange. Up and to the left is better. Speed is on a log scale.",
    );
    for (index, panel) in panels.iter().enumerate() {
        let (x, y) =
            ((index % 2) as f64 * PANEL_WIDTH, (index / 2) as f64 * PANEL_HEIGHT + LEGEND_HEIGHT);
        svg += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", panel.draw());
    }
    svg + "</svg>\n"
}
