//! A sheet or a text, drawn as text and nothing else.

use std::collections::HashMap;

use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;

use super::marks::{LeftOut, Marker};
use crate::{
    rules::claims::DocumentId,
    sheet::{Preview, Window},
    values::counted,
};

/// How many marked rows are linked to.
const MOST_LINKS: usize = 20;

#[derive(Template)]
#[template(path = "reader/sheet.html")]
pub struct Sheet {
    document: DocumentId,
    is_table: bool,
    names: Vec<String>,
    index: usize,
    window: Window,
    /// By the number of a row in this sheet.
    marks: HashMap<usize, LeftOut>,
    /// The first marked rows of any sheet, each as its label and its address.
    links: Vec<(String, String)>,
    marked: usize,
}

impl HtmlSafe for Sheet {}

fn address(document: DocumentId, sheet: usize, row: usize) -> String {
    format!("?document={document}&sheet={sheet}&row={row}")
}

impl Sheet {
    /// Open at that row of the sheet with that index.
    pub fn new(document: DocumentId, preview: &Preview, (index, row): (usize, usize), left_out: &[LeftOut]) -> Self {
        let (names, marker) = (preview.sheet_names(), Marker::new(left_out));
        let index = index.min(names.len().saturating_sub(1));
        let window = preview.window(index, row);
        let marked = preview.rows().filter_map(|(sheet, row, cells)| Some((sheet, row, marker.named_in(&cells)?)));
        let marked = marked.collect_vec();
        let is_shown = |sheet: usize, row: usize| {
            sheet == index && window.rows.binary_search_by_key(&row, |(number, _)| *number).is_ok()
        };
        let link = |&(sheet, row, it): &(usize, usize, &LeftOut)| {
            let of_sheet = names.get(sheet).filter(|_| names.len() > 1).map(|name| format!(" of {name}"));
            let page = if is_shown(sheet, row) { String::new() } else { address(document, sheet, row) };
            (format!("{} in row {row}{}", it.name, of_sheet.unwrap_or_default()), format!("{page}#row-{row}"))
        };
        let links = marked.iter().take(MOST_LINKS).map(link).collect();
        let marks = marked.iter().filter(|it| is_shown(it.0, it.1)).map(|&(_, row, it)| (row, it.clone())).collect();
        Self { document, is_table: preview.is_table, names, index, window, marks, links, marked: marked.len() }
    }

    fn tabs(&self) -> impl Iterator<Item = (&String, String, bool)> {
        self.names.iter().enumerate().map(|(index, name)| (name, address(self.document, index, 0), index == self.index))
    }

    fn steps(&self) -> Vec<(&'static str, String)> {
        let steps = [("Earlier rows", self.window.earlier), ("Later rows", self.window.later)];
        steps.into_iter().filter_map(|(label, row)| Some((label, address(self.document, self.index, row?)))).collect()
    }

    /// A, B, … Z, AA, as a spreadsheet has them.
    fn letters(&self) -> impl Iterator<Item = String> {
        let pairs = ('A'..='Z').cartesian_product('A'..='Z').map(|(first, second)| format!("{first}{second}"));
        ('A'..='Z').map(String::from).chain(pairs).take(self.window.columns)
    }

    fn marked_rows(&self) -> String {
        counted(self.marked, "row")
    }
}
