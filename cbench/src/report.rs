//! What the sections found. Tables are printed as they come; prose is for the page alone.

use crate::plot::Panel;
use crate::table::Table;

pub const BLOCK_CHART: &str = "blocks.svg";

#[derive(Clone, Copy, Default)]
pub enum Page {
    /// What a codec's author would compare.
    #[default]
    Main,
    /// The paper's experiment and the pumps.
    Paper,
}

#[derive(Default)]
pub struct Report {
    /// Each page's sections, in Markdown.
    bodies: [String; 2],
    page: Page,
    pub panels: Vec<Panel>,
    /// For the chart in the section on blocks.
    pub block_panels: Vec<Panel>,
    pub has_skipped: bool,
}

impl Report {
    pub fn body(&self, page: Page) -> &str {
        &self.bodies[page as usize]
    }

    pub fn section(&mut self, page: Page, title: &str) {
        println!("\n== {title}");
        self.page = page;
        self.text(&format!("## {title}"));
    }

    pub fn subsection(&mut self, title: &str) {
        println!("-- {title}");
        self.text(&format!("### {title}"));
    }

    /// A paragraph for the page.
    pub fn text(&mut self, text: &str) {
        self.bodies[self.page as usize] += &format!("\n{text}\n");
    }

    /// A computed result, for the page and the terminal.
    pub fn finding(&mut self, text: &str) {
        println!("{text}");
        self.text(text);
    }

    pub fn table(&mut self, table: &Table) {
        println!("{}", table.plain());
        self.text(table.markdown().trim_end());
    }

    /// Shows the chart of `block_panels` here.
    pub fn block_chart(&mut self) {
        if !self.block_panels.is_empty() {
            self.text(&format!("![Size against decoding speed]({BLOCK_CHART})"));
        }
    }

    pub fn skip(&mut self, what_and_why: &str) {
        self.finding(&format!("Skipped: {what_and_why}."));
        self.has_skipped = true;
    }

    /// Names the files behind a table that has no row for each.
    pub fn inputs(&mut self, names: impl IntoIterator<Item = String>) {
        let mut distinct = Vec::new();
        for name in names {
            if !distinct.contains(&name) {
                distinct.push(name);
            }
        }
        self.text(&format!("Files: {}.", distinct.join(", ")));
    }
}
