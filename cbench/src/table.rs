//! Tables of figures, for the terminal and for Markdown.

/// Three significant digits, or all of the whole part.
pub fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995].iter().filter(|&&limit| value.abs() < limit).count();
    format!("{value:.decimals$}")
}

/// How much larger a size is than another, from their ratio.
pub fn percent_over(ratio: f64) -> String {
    format!("{}{}%", if ratio < 1.0 { "" } else { "+" }, figure((ratio - 1.0) * 100.0))
}

/// Sets a figure in bold where libqic loses.
pub fn marked(text: String, is_loss: bool) -> String {
    if is_loss { format!("**{text}**") } else { text }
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

    /// The first `columns` hold words.
    pub fn with_words(self, columns: usize) -> Self {
        Self { first_figure: columns, ..self }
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

    /// A loss ends in one star here.
    pub fn plain(&self) -> String {
        let starred = |cell: &String| {
            let parts = cell.split("**").zip(["", "*"].into_iter().cycle());
            parts.flat_map(|(text, star)| [text, star]).collect::<String>()
        };
        let rows: Vec<Vec<_>> =
            self.rows.iter().map(|row| row.iter().map(starred).collect()).collect();
        let mut lines = vec![String::new(); self.rows.len()];
        for column in 0..self.rows[0].len() {
            let width = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            for (line, row) in lines.iter_mut().zip(&rows) {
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
