//! `fuelcase moc`, `verify`, `backup` and `restore`.

use std::{
    io::{self, Write},
    path::Path,
};

use anyhow::{bail, ensure};

use crate::{
    exchange::backup::{self, Backup, Manifest},
    platform::{error::Result, settings::Settings},
    rules::accounts::access::Actor,
    storage::{db::copy::Extract, exceptional::cases},
    values::{Day, counted},
    workflow::{
        accounts::factor_keys,
        action::{App, Tx},
        caps::{self},
        record::{self, Head},
        rulebook::editions,
    },
};

pub fn moc(app: &App, day: Day) -> anyhow::Result<()> {
    // A rulebook that is named for this command alone is tried, and not put in force.
    let named = app.settings.rulebook.as_deref().map(editions::configured).transpose()?;
    Ok(app.read(&Actor::Operator, |tx| {
        let Some(text) = named else { return print_caps(tx, day) };
        let cases: Vec<_> = cases::heads(tx.db, None, day, day)?.iter().map(|head| head.id).collect();
        tx.on_a_copy(&Extract::Fleet(&cases), |tx| {
            editions::follow_setting(tx, &text)?;
            tx.follow_through()?;
            print_caps(tx, day)
        })
    })?)
}

fn print_caps(tx: &mut Tx, day: Day) -> Result<()> {
    let (mut out, mut text) = (io::stdout().lock(), caps::CSV_HEADINGS.to_owned());
    caps::each_of_fleet(tx, day, &mut |caps| {
        if let Some(missing) = caps.hours.iter().find_map(|hour| hour.baseline.as_ref().err()) {
            eprintln!("warning: {} lacks a cap. {missing}", caps.resource);
        }
        caps::write_csv(&caps, &mut text);
        Ok(out.write_all(text.as_bytes()).map(|()| text.clear())?)
    })?;
    Ok(out.write_all(text.as_bytes())?)
}

pub fn verify(app: &App, kept: Option<&Head>) -> anyhow::Result<()> {
    warn(app.read(&Actor::Operator, factor_keys::warning)?);
    let found = app.read(&Actor::Operator, |tx| record::verify(tx, kept))?;
    ensure!(found.faults.is_empty(), "the record is damaged:\n  {}", found.faults.join("\n  "));
    let (contents, cases) = (contents(&found.head, found.documents), counted(found.cases, "case"));
    println!("{contents} are intact, and the trail bears out {cases}.");
    if found.statements > 0 {
        println!(
            "Recomputed {} from the inputs as issued, with no difference.",
            counted(found.statements, "statement")
        );
    }
    println!("Head: {}", found.head);
    Ok(())
}

pub fn backup(app: &App, file: &Path) -> anyhow::Result<()> {
    let saved = backup::save(app, file)?;
    warn(app.read(&Actor::Operator, factor_keys::warning)?);
    if let Some(lack) = lack(&saved) {
        bail!("{} was written, but {lack}", file.display());
    }
    println!("Saved {} to {}.\nHead: {}", contents(&saved.head, saved.documents), file.display(), saved.head);
    Ok(())
}

pub fn restore(settings: Settings, file: &Path) -> anyhow::Result<()> {
    let (saved, warning) = Backup::open(file)?.restore(settings)?;
    warn(lack(&saved).map(|lack| format!("the backup {lack}")));
    warn(warning);
    let contents = contents(&saved.head, saved.documents);
    println!("Restored {contents}, as of {}.\nHead: {}", saved.made_at.exact(), saved.head);
    Ok(())
}

fn warn(warning: Option<String>) {
    if let Some(warning) = warning {
        eprintln!("warning: {warning}");
    }
}

fn contents(head: &Head, documents: usize) -> String {
    format!("{} and {}", counted(head.event, "event"), counted(documents, "document"))
}

fn lack(saved: &Manifest) -> Option<String> {
    let lost = saved.lost_documents.len();
    (lost > 0)
        .then(|| format!("lacks {} found missing or changed; `fuelcase verify` says which", counted(lost, "file")))
}
