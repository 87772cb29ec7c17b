//! Outcomes by case and coder, and the ratios between them.

use crate::coder::{Coder, Input};
use crate::measure::{Effort, Outcome, race, run_lanes};
use crate::report::{Table, figure};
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
}

impl fmt::Display for Ratio {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:.4}, {}", self.size, self.speeds())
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
        let cases = names.into_iter().enumerate().map(|(index, name)| Case {
            name,
            outcomes: lanes.iter().map(|lane| lane.outcome(index..index + 1)).collect(),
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
        self.cases.push(Case { name: name.into(), outcomes });
        Ok(())
    }

    /// Coders of one name are forms of one peer. Each case keeps its best time in each direction.
    pub fn with_fastest_forms(mut self) -> Self {
        for case in &mut self.cases {
            case.outcomes.dedup_by(|form, kept| {
                let same = form.coder == kept.coder;
                if same {
                    kept.encode_seconds = kept.encode_seconds.min(form.encode_seconds);
                    kept.decode_seconds = kept.decode_seconds.min(form.decode_seconds);
                }
                same
            });
        }
        self
    }

    pub fn only(&self, wanted: impl Fn(&str) -> bool) -> Self {
        Self { cases: self.cases.iter().filter(|case| wanted(&case.name)).cloned().collect() }
    }

    /// A row for each case and one for their mean, and a column for each of ours beside its peer.
    pub fn ratio_table(&self, pairs: &[(&str, &str)]) -> Table {
        let titles = pairs.iter().map(|(ours, peer)| format!("{ours} / {peer}"));
        let mut table = Table::new(["Size, enc, dec".into()].into_iter().chain(titles));
        let mut row = |name: &str, ratio: &dyn Fn(&str, &str) -> Ratio| {
            table.row(name, pairs.iter().map(|(ours, peer)| ratio(ours, peer).to_string()));
        };
        self.cases.iter().for_each(|case| row(&case.name, &|ours, peer| case.ratio(ours, peer)));
        row("mean", &|ours, peer| self.ratio(ours, peer));
        row("worst", &|ours, peer| self.worst(ours, peer));
        table
    }

    pub fn coders(&self) -> impl Iterator<Item = &'static str> {
        self.cases.iter().take(1).flat_map(|case| &case.outcomes).map(|outcome| outcome.coder)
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

    pub fn speed_cell(&self) -> String {
        let (encode, decode) = self.speeds();
        format!("{} / {}", figure(encode), figure(decode))
    }
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// "ours" is twice as large and half as fast on "a", and the reverse, doubly, on "b".
    pub fn sample() -> Grid {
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
        assert_eq!((worst.size, worst.encode, worst.decode), (2.0, 0.5, 1.0));
    }
}
