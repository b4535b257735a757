//! `fuelcase moc` and `fuelcase verify`.

use std::io::{self, BufWriter};

use anyhow::ensure;

use crate::{
    access::Actor,
    app::App,
    rules::{Day, counted},
    workflow::{caps, history},
};

pub fn moc(app: &App, day: Day) -> anyhow::Result<()> {
    Ok(app.read(&Actor::Operator, |tx| {
        let fleet = caps::of_fleet(tx, day, None)?.inspect(|caps| {
            if let Some(missing) = caps.hours.iter().find_map(|hour| hour.baseline.as_ref().err()) {
                eprintln!("warning: {} lacks a cap. {missing}", caps.resource);
            }
        });
        Ok(caps::write_csv(fleet, &mut BufWriter::new(io::stdout().lock()))?)
    })?)
}

pub fn verify(app: &App) -> anyhow::Result<()> {
    let found = app.read(&Actor::Operator, history::verify)?;
    ensure!(found.faults.is_empty(), "the record is damaged:\n  {}", found.faults.join("\n  "));
    println!("{} and {} are intact.", counted(found.events, "event"), counted(found.documents, "document"));
    println!("Head: {}:{}", found.events, found.head);
    Ok(())
}
