//! Outcomes by case and coder, and the ratios between them.

use crate::coder::{Coder, Input};
use crate::measure::{Effort, Outcome, race, run_lanes};
use crate::table::{Table, figure, marked};
use anyhow::{Context, Result};
use std::fmt;

/// One coder against another. Below 1 is smaller; above 1 is faster.
#[derive(Clone, Copy)]
pub struct Ratio {
    pub size: f64,
    pub encode: f64,
    pub decode: f64,
}

impl Ratio {
    pub fn speeds(self) -> String {
        format!("{}x / {}x", figure(self.encode), figure(self.decode))
    }

    pub fn marked_speeds(self) -> String {
        let times = |ratio: f64| marked(format!("{}x", figure(ratio)), ratio < 0.995);
        format!("{} / {}", times(self.encode), times(self.decode))
    }
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let size = marked(format!("{:.4}", self.size), self.size >= 1.00005);
        write!(formatter, "{size}, {}", self.marked_speeds())
    }
}

pub fn geometric_mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.fold((0.0, 0.0), |(sum, count), value| (sum + value.ln(), count + 1.0));
    (sum / count).exp()
}

#[derive(Clone)]
pub struct Case {
    pub name: String,
    pub outcomes: Vec<Outcome>,
}

impl Case {
    /// Neighbouring outcomes of one name are forms of one peer. It gets their best times.
    pub fn new(name: String, mut outcomes: Vec<Outcome>) -> Self {
        outcomes.dedup_by(|form, kept| {
            let same = form.coder == kept.coder;
            if same {
                kept.keep_faster(form);
            }
            same
        });
        Self { name, outcomes }
    }

    pub fn of(&self, coder: &str) -> &Outcome {
        let outcome = self.outcomes.iter().find(|outcome| outcome.coder == coder);
        outcome.unwrap_or_else(|| panic!("{coder} did not run on {}", self.name))
    }

    pub fn ratio(&self, ours: &str, peer: &str) -> Ratio {
        let (ours, peer) = (self.of(ours), self.of(peer));
        Ratio {
            size: ours.bytes / peer.bytes,
            encode: peer.encode_seconds / ours.encode_seconds,
            decode: peer.decode_seconds / ours.decode_seconds,
        }
    }
}

/// The same coders on several cases.
#[derive(Clone, Default)]
pub struct Grid {
    pub cases: Vec<Case>,
}

impl Grid {
    /// A case for each file. Every round codes them all, so that none is coded twice running.
    pub fn of_files(
        coders: &[Coder],
        files: impl IntoIterator<Item = (String, Input)>,
        effort: Effort,
    ) -> Result<Self> {
        let (names, inputs): (Vec<_>, Vec<_>) = files.into_iter().unzip();
        let effort = Effort { seconds: effort.seconds * inputs.len() as f64, ..effort };
        let lanes = run_lanes(coders, &inputs, effort)?;
        let cases = names.into_iter().enumerate().map(|(index, name)| {
            Case::new(name, lanes.iter().map(|lane| lane.outcome(index..index + 1)).collect())
        });
        Ok(Self { cases: cases.collect() })
    }

    /// Races the coders on one more case.
    pub fn add(
        &mut self,
        name: &str,
        coders: &[Coder],
        inputs: &[Input],
        effort: Effort,
    ) -> Result<()> {
        let outcomes = race(coders, inputs, effort).with_context(|| format!("on {name}"))?;
        self.cases.push(Case::new(name.into(), outcomes));
        Ok(())
    }

    pub fn only(&self, wanted: impl Fn(&str) -> bool) -> Self {
        Self { cases: self.cases.iter().filter(|case| wanted(&case.name)).cloned().collect() }
    }

    /// A row for each case, and a column for each of ours beside its peer.
    pub fn ratio_rows(&self, pairs: &[(&str, &str)]) -> Table {
        let titles = pairs.iter().map(|(ours, peer)| format!("{ours} beside {peer}"));
        let mut table = Table::new(["Input".into()].into_iter().chain(titles));
        for case in &self.cases {
            table.row(
                &case.name,
                pairs.iter().map(|(ours, peer)| case.ratio(ours, peer).to_string()),
            );
        }
        table
    }

    /// The same, and a row for their mean.
    pub fn ratio_table(&self, pairs: &[(&str, &str)]) -> Table {
        let mut table = self.ratio_rows(pairs);
        table.row("mean", pairs.iter().map(|(ours, peer)| self.ratio(ours, peer).to_string()));
        table
    }

    /// Adds what the ratios of such a table refer to: one coder's sizes and speeds.
    pub fn insert_own_columns(&self, table: &mut Table, ours: &str) {
        let outcomes = || self.cases.iter().map(|case| case.of(ours));
        table.insert_column(&format!("{ours}, MB/s"), outcomes().map(Outcome::speed_cell));
        table.insert_column(&format!("{ours}, bytes"), outcomes().map(|one| one.bytes.to_string()));
    }

    /// Empty if the only case is the worst.
    pub fn worst_cell(&self, ours: &str, peer: &str) -> String {
        if self.cases.len() > 1 { self.worst(ours, peer).to_string() } else { String::new() }
    }

    pub fn coders(&self) -> impl Iterator<Item = &'static str> {
        self.cases.iter().take(1).flat_map(|case| &case.outcomes).map(|outcome| outcome.coder)
    }

    /// All the cases as one.
    pub fn total(&self) -> Case {
        let sum = |coder| {
            let parts = self.cases.iter().map(|case| case.of(coder));
            parts.fold(Outcome { coder, ..Outcome::default() }, |sum, part| Outcome {
                coder,
                units: sum.units + part.units,
                packets: sum.packets + part.packets,
                bytes: sum.bytes + part.bytes,
                encode_seconds: sum.encode_seconds + part.encode_seconds,
                decode_seconds: sum.decode_seconds + part.decode_seconds,
                digest: sum.digest.rotate_left(1) ^ part.digest,
            })
        };
        Case { name: "total".into(), outcomes: self.coders().map(sum).collect() }
    }

    pub fn total_bytes(&self, coder: &str) -> f64 {
        self.cases.iter().map(|case| case.of(coder).bytes).sum()
    }

    /// The ratio of total sizes, and the geometric means of the speed ratios.
    pub fn ratio(&self, ours: &str, peer: &str) -> Ratio {
        let ratios = || self.cases.iter().map(|case| case.ratio(ours, peer));
        Ratio {
            size: self.total_bytes(ours) / self.total_bytes(peer),
            encode: geometric_mean(ratios().map(|ratio| ratio.encode)),
            decode: geometric_mean(ratios().map(|ratio| ratio.decode)),
        }
    }

    /// The worst of each ratio over the cases.
    pub fn worst(&self, ours: &str, peer: &str) -> Ratio {
        let best = Ratio { size: 0.0, encode: f64::INFINITY, decode: f64::INFINITY };
        self.cases.iter().map(|case| case.ratio(ours, peer)).fold(best, |worst, ratio| Ratio {
            size: worst.size.max(ratio.size),
            encode: worst.encode.min(ratio.encode),
            decode: worst.decode.min(ratio.decode),
        })
    }

    /// Encoding and decoding speed in millions of units a second, as geometric means.
    pub fn speeds(&self, coder: &str) -> (f64, f64) {
        let speeds = || self.cases.iter().map(|case| case.of(coder).speeds());
        (geometric_mean(speeds().map(|both| both.0)), geometric_mean(speeds().map(|both| both.1)))
    }

    /// A row for each case and a column for each coder.
    pub fn table(&self, corner: &str, cell: impl Fn(&Case, &Outcome) -> String) -> Table {
        let mut table =
            Table::new([corner].into_iter().chain(self.coders().map(|name| name as &str)));
        for case in &self.cases {
            table.row(&case.name, case.outcomes.iter().map(|outcome| cell(case, outcome)));
        }
        table
    }

    /// Bytes, and a last row with the totals against `peer`'s.
    pub fn size_table(&self, peer: &str) -> Table {
        let mut table = self.table("Bytes", |_, outcome| format!("{:.0}", outcome.bytes));
        let ratios = self.coders().map(|coder| format!("{:.4}", self.ratio(coder, peer).size));
        table.row(&format!("total / {peer}"), ratios);
        table
    }

    /// Millions of `unit` a second, and a last row with the mean ratios to `peer`.
    pub fn speed_table(&self, unit: &str, peer: &str) -> Table {
        let mut table =
            self.table(&format!("{unit}, enc / dec"), |_, outcome| outcome.speed_cell());
        let ratios = self.coders().map(|coder| self.ratio(coder, peer).speeds());
        table.row(&format!("mean / {peer}"), ratios);
        table
    }
}

impl Outcome {
    /// Encoding and decoding speed in millions of units a second.
    pub fn speeds(&self) -> (f64, f64) {
        (self.units / self.encode_seconds / 1e6, self.units / self.decode_seconds / 1e6)
    }

    pub fn nanoseconds_cell(&self) -> String {
        let (encode, decode) = self.speeds();
        format!("{} / {}", figure(1e3 / encode), figure(1e3 / decode))
    }

    pub fn keep_faster(&mut self, other: &Self) {
        self.encode_seconds = self.encode_seconds.min(other.encode_seconds);
        self.decode_seconds = self.decode_seconds.min(other.decode_seconds);
    }

    pub fn speed_cell(&self) -> String {
        let (encode, decode) = self.speeds();
        format!("{} / {}", figure(encode), figure(decode))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// "ours" is twice as large and half as fast on "a", and the reverse, doubly, on "b".
    fn sample() -> Grid {
        let outcome = |coder, cost| Outcome {
            coder,
            bytes: cost,
            encode_seconds: cost,
            decode_seconds: 1.0,
            ..Outcome::default()
        };
        let case = |name: &str, ours, peer| Case {
            name: name.into(),
            outcomes: vec![outcome("ours", ours), outcome("peer", peer)],
        };
        Grid { cases: vec![case("a", 2.0, 1.0), case("b", 1.0, 8.0)] }
    }

    #[test]
    fn sizes_are_totalled_and_speeds_averaged() {
        let (mean, worst) = (sample().ratio("ours", "peer"), sample().worst("ours", "peer"));
        assert_eq!(mean.size, 3.0 / 9.0);
        assert!((mean.encode - 2.0).abs() < 1e-12);
        assert_eq!(sample().total().ratio("ours", "peer").encode, 9.0 / 3.0);
        assert_eq!((worst.size, worst.encode, worst.decode), (2.0, 0.5, 1.0));
    }

    #[test]
    fn a_loss_is_marked_even_when_the_mean_wins() {
        let table = sample().ratio_table(&[("ours", "peer")]);
        assert!(table.markdown().contains("| a | **2.0000**, **0.50x** / 1.00x |"));
        assert!(table.markdown().contains("| mean | 0.3333, 2.00x / 1.00x |"));
        assert!(table.plain().contains("2.0000*, 0.50x* / 1.00x"));
    }

    #[test]
    fn a_peer_gets_its_fastest_form_in_each_direction() {
        let form = |encode_seconds, decode_seconds| Outcome {
            encode_seconds,
            decode_seconds,
            ..Outcome::default()
        };
        let case = Case::new("a".into(), vec![form(1.0, 4.0), form(3.0, 2.0)]);
        let [only] = case.outcomes[..] else { panic!("the forms were not merged") };
        assert_eq!((only.encode_seconds, only.decode_seconds), (1.0, 2.0));
    }
}
