//! What the sections found. Tables are printed as they come; prose is for the page alone.

use crate::grid::{Grid, Ratio};
use crate::plot::Panel;

/// Three significant digits, or all of the whole part.
pub fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995].iter().filter(|&&limit| value.abs() < limit).count();
    format!("{value:.decimals$}")
}

/// How much larger a size is than another, from their ratio.
pub fn percent_over(ratio: f64) -> String {
    format!("{}{}%", if ratio < 1.0 { "" } else { "+" }, figure((ratio - 1.0) * 100.0))
}

pub struct Table {
    /// The first is the header.
    rows: Vec<Vec<String>>,
    /// Columns from this one on hold figures, and are set to the right.
    first_figure: usize,
}

impl Table {
    pub fn new(header: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { rows: vec![header.into_iter().map(Into::into).collect()], first_figure: 1 }
    }

    pub fn of_words(header: &[&str]) -> Self {
        Self { first_figure: header.len(), ..Self::new(header.iter().copied()) }
    }

    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item = String>) {
        self.rows.push([name.to_string()].into_iter().chain(cells).collect());
        assert_eq!(self.rows[0].len(), self.rows[self.rows.len() - 1].len(), "cells in row {name}");
    }

    /// Puts a column after the row names. Rows left over get an empty cell.
    pub fn insert_column(&mut self, title: &str, cells: impl IntoIterator<Item = String>) {
        let mut cells = [title.to_string()].into_iter().chain(cells);
        self.rows.iter_mut().for_each(|row| row.insert(1, cells.next().unwrap_or_default()));
    }

    pub fn plain(&self) -> String {
        let mut lines = vec![String::new(); self.rows.len()];
        for column in 0..self.rows[0].len() {
            let width = self.rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            for (line, row) in lines.iter_mut().zip(&self.rows) {
                let cell = &row[column];
                *line += &match column < self.first_figure {
                    true => format!("{cell:<width$}  "),
                    false => format!("{cell:>width$}  "),
                };
            }
        }
        lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
    }

    pub fn markdown(&self) -> String {
        let line = |row: &Vec<String>| format!("| {} |\n", row.join(" | "));
        let rule = |column| if column < self.first_figure { "---|" } else { "--:|" };
        let rules: String = (0..self.rows[0].len()).map(rule).collect();
        let body: String = self.rows[1..].iter().map(line).collect();
        format!("{}|{rules}\n{body}", line(&self.rows[0]))
    }
}

#[derive(Default)]
pub struct Report {
    /// The sections, in Markdown.
    pub body: String,
    pub panels: Vec<Panel>,
    pub skipped: Vec<String>,
    targets: Vec<[String; 4]>,
    losses: Vec<[String; 4]>,
}

impl Report {
    pub fn section(&mut self, title: &str) {
        println!("\n== {title}");
        self.body += &format!("\n## {title}\n");
    }

    pub fn subsection(&mut self, title: &str) {
        println!("-- {title}");
        self.body += &format!("\n### {title}\n");
    }

    /// A paragraph for the page.
    pub fn text(&mut self, text: &str) {
        self.body += &format!("\n{text}\n");
    }

    /// A computed result, for the page and the terminal.
    pub fn finding(&mut self, text: &str) {
        println!("{text}");
        self.text(text);
    }

    pub fn table(&mut self, table: &Table) {
        println!("{}", table.plain());
        self.body += &format!("\n{}", table.markdown());
    }

    pub fn skip(&mut self, what_and_why: &str) {
        self.finding(&format!("Skipped: {what_and_why}."));
        self.skipped.push(what_and_why.into());
    }

    pub fn target(&mut self, work: &str, target: &str, measured: &str, met: bool) {
        let verdict = if met { "met" } else { "MISSED" };
        self.targets.push([work, target, measured, verdict].map(String::from));
    }

    /// A target of at least these ratios of encoding and decoding speed.
    pub fn speed_target(&mut self, work: &str, peer: &str, ratio: Ratio, wanted: (f64, f64)) {
        let (encode, decode) = wanted;
        let verdict = match (ratio.encode >= encode, ratio.decode >= decode) {
            (true, true) => "met",
            (true, false) => "MISSED in decoding",
            (false, true) => "MISSED in encoding",
            (false, false) => "MISSED",
        };
        let target = format!("speed {encode}x / {decode}x {peer}");
        self.targets.push([work.into(), target, ratio.speeds(), verdict.into()]);
    }

    /// A target of at most this ratio of total sizes.
    pub fn size_target(&mut self, work: &str, grid: &Grid, ours: &str, peer: &str, most: f64) {
        let (total, worst) = (grid.ratio(ours, peer).size, grid.worst(ours, peer).size);
        let measured = format!("{total:.4} (worst file {worst:.4})");
        let verdict = match (total <= most, worst <= most) {
            (true, true) => "met",
            (true, false) => "met in total, not on every file",
            (false, _) => "MISSED",
        };
        let target = format!("size at most {most} of {peer}");
        self.targets.push([work.into(), target, measured, verdict.into()]);
    }

    /// Notes every case in which `ours` is larger or slower than one of the peers.
    pub fn compare(&mut self, work: &str, grid: &Grid, ours: &str, peers: &[&str]) {
        for peer in peers {
            let times = |slowdown: f64| format!("{}x", figure(1.0 / slowdown));
            let ratios = || grid.cases.iter().map(|case| (&*case.name, case.ratio(ours, peer)));
            let larger = lost_cases(ratios().map(|(name, ratio)| (name, ratio.size)), percent_over);
            let encode =
                lost_cases(ratios().map(|(name, ratio)| (name, 1.0 / ratio.encode)), times);
            let decode =
                lost_cases(ratios().map(|(name, ratio)| (name, 1.0 / ratio.decode)), times);
            if [&larger, &encode, &decode].iter().any(|cases| !cases.is_empty()) {
                self.losses.push([format!("{work}, beside {peer}"), larger, encode, decode]);
            }
        }
    }

    pub fn target_table(&self) -> Option<Table> {
        words(["Work", "Target", "Measured", "Result"], &self.targets)
    }

    pub fn loss_table(&self) -> Option<Table> {
        words(["Work", "Larger", "Slower to encode", "Slower to decode"], &self.losses)
    }
}

fn words(header: [&str; 4], rows: &[[String; 4]]) -> Option<Table> {
    let mut table = Table::of_words(&header);
    rows.iter().for_each(|row| table.row(&row[0], row[1..].iter().cloned()));
    (!rows.is_empty()).then_some(table)
}

/// Names the cases whose cost, as a ratio to the peer's, is above 1, and shows the worst.
fn lost_cases<'a>(
    costs: impl Iterator<Item = (&'a str, f64)>,
    show: impl Fn(f64) -> String,
) -> String {
    let (lost, held): (Vec<_>, Vec<_>) = costs.partition(|&(_, cost)| cost > 1.0);
    let names =
        |cases: &[(&str, f64)]| cases.iter().map(|case| case.0).collect::<Vec<_>>().join(", ");
    let worst = show(lost.iter().map(|case| case.1).fold(1.0, f64::max));
    // The sections' tables show which, where the names would fill the page.
    const LONGEST_LIST: usize = 45;
    let cases = match (lost.len(), held.len()) {
        (0, _) => return String::new(),
        (1, _) => return format!("{}: {worst}", names(&lost)),
        (_, 0) => "all".into(),
        (more, fewer) if more > fewer + 1 => format!("all but {}", names(&held)),
        _ => names(&lost),
    };
    match cases.len() > LONGEST_LIST {
        true => format!("{} of {}: worst {worst}", lost.len(), lost.len() + held.len()),
        false => format!("{cases}: worst {worst}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::grid::tests::sample;

    #[test]
    fn a_loss_is_listed_even_when_the_mean_wins() {
        let mut report = Report::default();
        report.compare("Work", &sample(), "ours", &["peer"]);
        assert_eq!(report.losses, [["Work, beside peer", "a: +100%", "a: 0.50x", ""]]);
    }

    #[test]
    fn a_target_needs_both_directions() {
        let mut report = Report::default();
        for wanted in [(1.9, 1.0), (1.9, 1.1), (2.1, 1.0)] {
            report.speed_target("Work", "peer", sample().ratio("ours", "peer"), wanted);
        }
        let verdicts: Vec<_> = report.targets.iter().map(|row| &row[3]).collect();
        assert_eq!(verdicts, ["met", "MISSED in decoding", "MISSED in encoding"]);
    }
}
