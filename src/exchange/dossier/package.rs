//! What in-house staff send to ERCOT. It leaves out their findings, notes and history, and earlier versions.

use askama::Template;
use itertools::Itertools;

use super::{Kept, csv, path_of};
use crate::{
    platform::error::Result,
    rules::claims::{Claim, Document},
    sheet::Sheet,
    values::{Instant, Labelled},
    workflow::action::Tx,
};

/// What a kind of claim puts in its package.
#[derive(Default)]
pub struct Enclosures {
    /// Lines for the cover sheet, each with its label.
    pub particulars: Vec<(&'static str, String)>,
    pub sheets: Vec<Sheet>,
    /// Any other files, by name.
    pub files: Vec<(String, Vec<u8>)>,
}

#[derive(Template)]
#[template(path = "dossier/cover.html")]
struct Cover<'a> {
    claim: &'a dyn Claim,
    made_at: Instant,
    particulars: &'a [(&'static str, String)],
    files: &'a [(String, Vec<u8>)],
    documents: &'a [Document],
}

/// The files of the claim's folder.
pub(super) fn files(tx: &mut Tx, claim: &impl Kept, documents: &[Document]) -> Result<Vec<(String, Vec<u8>)>> {
    let Enclosures { particulars, sheets, files } = claim.enclosures(tx)?;
    let sheets = sheets.iter().filter(|it| !it.rows.is_empty()).map(csv);
    let mut files: Vec<_> = sheets.chain(files.into_iter().map(Ok)).try_collect()?;
    let cover = Cover { claim, made_at: tx.now, particulars: &particulars, files: &files, documents }.render()?;
    files.push(("cover.html".into(), cover.into_bytes()));
    Ok(files)
}
