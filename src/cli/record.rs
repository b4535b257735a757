//! `fuelcase moc` and `fuelcase verify`.

use std::io::{self, BufWriter};

use anyhow::ensure;

use crate::{
    Settings,
    access::Actor,
    app::App,
    rules::{Day, counted},
    workflow::{
        caps::{self, DayCaps},
        history,
        inputs::rulebooks,
    },
};

pub fn moc(app: &App, day: Day) -> anyhow::Result<()> {
    // A rulebook that is named for this command alone is tried, and not put in force.
    let named = (app.settings.rulebook != Settings::default().rulebook)
        .then(|| rulebooks::configured(&app.settings.rulebook))
        .transpose()?;
    let fleet = match named {
        Some(text) => app.write(&Actor::Operator, |tx| {
            tx.rehearse(|tx| {
                rulebooks::follow_setting(tx, &text).and_then(|()| Ok(caps::of_fleet(tx, day, None)?.collect()))
            })
        }),
        None => app.read(&Actor::Operator, |tx| Ok(caps::of_fleet(tx, day, None)?.collect())),
    };
    let fleet: Vec<DayCaps> = fleet?;
    for caps in &fleet {
        if let Some(missing) = caps.hours.iter().find_map(|hour| hour.baseline.as_ref().err()) {
            eprintln!("warning: {} lacks a cap. {missing}", caps.resource);
        }
    }
    Ok(caps::write_csv(fleet, &mut BufWriter::new(io::stdout().lock()))?)
}

pub fn verify(app: &App) -> anyhow::Result<()> {
    let found = app.read(&Actor::Operator, history::verify)?;
    ensure!(found.faults.is_empty(), "the record is damaged:\n  {}", found.faults.join("\n  "));
    println!("{} and {} are intact.", counted(found.events, "event"), counted(found.documents, "document"));
    println!("Head: {}:{}", found.events, found.head);
    Ok(())
}
