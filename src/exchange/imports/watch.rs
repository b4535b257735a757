//! The watch over fuel prices: a folder to take them from, and a warning when FIP goes stale.
//!
//! The folder is only read, so it may be another system's. What has been dealt with is kept in the database.

use std::{
    fs::{self, File, Metadata},
    io,
    path::{Path, PathBuf},
    time::{Duration, SystemTime, UNIX_EPOCH},
};

use anyhow::Context;
use itertools::Itertools;
use serde_json::json;

use super::{Mode, Summary, kinds::fuel_prices::KIND, load};
use crate::{
    platform::{
        error::{Error, Fault, Result},
        fields::Fields,
        settings::Settings,
    },
    rules::{
        accounts::access::{Actor, Role},
        mail::Topic,
        market::FuelIndex,
    },
    sheet::{self, Options},
    storage::{accounts::users, record::imports},
    values::{Day, counted},
    workflow::{
        action::{App, Tx},
        mail::mailroom,
        market::{fuel_prices, held_prices},
    },
};

const EXTENSIONS: [&str; 6] = ["csv", "tsv", "txt", "xlsx", "xls", "zip"];
/// A file is taken to be whole once nothing has been written to it for this long.
const QUIET: Duration = Duration::from_secs(5);
/// The same for one that may be cut short, such as text that stops in the middle of a line: 3.8 may become 3.85.
const LONG_QUIET: Duration = Duration::from_mins(2);
const STALE_FIP: &str = "stale FIP";
const FOLDER: &str = "folder";

pub fn options(settings: &Settings) -> anyhow::Result<Options> {
    let options = Options::from_only(&Fields::decode(settings.price_folder_options.as_bytes()), &[]);
    let checked = options.and_then(|options| options.check(KIND.columns).map(|()| options));
    checked.context("price_folder_options must look like column=fip=Katy&dates=trade")
}

/// When all is as it was, this takes a few small queries and a listing of the folder.
pub fn poll(app: &App) -> Result<()> {
    let (seen, today, stale) =
        app.read(&Actor::Scheduler, |tx| Ok((imports::sightings(tx.db)?, tx.now.day(), stale_since(tx)?)))?;
    let is_news = |subject: &str, state: &str| seen.get(subject).is_none_or(|known| known != state);
    if let Some(folder) = &app.settings.price_folder {
        match arrivals(folder) {
            Ok(all) => all.iter().filter(|it| is_news(&it.subject(), &it.state())).try_for_each(|it| take(app, it))?,
            Err(error) if is_news(FOLDER, &today.to_string()) => app.write(&Actor::Scheduler, |tx| {
                let news = format!("The price folder {} cannot be read: {error}.", folder.display());
                tell_once(tx, FOLDER, today, &news)
            })?,
            Err(_) => {}
        }
    }
    if stale.is_some_and(|day| is_news(STALE_FIP, &day.to_string())) {
        app.write(&Actor::Scheduler, warn_of_stale_fip)?;
    }
    Ok(())
}

/// The day of the FIP that applies today, if that is too long ago and there is someone to tell.
fn stale_since(tx: &mut Tx) -> Result<Option<Day>> {
    let (today, allowed) = (tx.now.day(), tx.app.settings.fip_stale_days);
    match fuel_prices::applying(tx, FuelIndex::Fip, today)? {
        Some(fip) if fip.day.plus(allowed) < today => {
            Ok((!users::active_in_role(tx.db, Role::Admin)?.is_empty()).then_some(fip.day))
        }
        _ => Ok(None),
    }
}

fn warn_of_stale_fip(tx: &mut Tx) -> Result<()> {
    // A file may have just brought a newer one.
    let Some(day) = stale_since(tx)? else { return Ok(()) };
    let age = counted((tx.now.day().date() - day.date()).num_days(), "day");
    let news =
        format!("The latest FIP is of {day}, {age} ago. Thresholds and caps rest on it until there is a newer one.");
    tell_once(tx, STALE_FIP, day, &news)
}

fn tell_once(tx: &mut Tx, subject: &str, day: Day, news: &str) -> Result<()> {
    if imports::note_sighting(tx.db, subject, &day.to_string())? { tell(tx, news) } else { Ok(()) }
}

fn tell(tx: &mut Tx, news: &str) -> Result<()> {
    tracing::warn!("{news}");
    mailroom::tell_role(tx, Role::Admin, Topic::FuelPrices, news, "/imports")
}

/// A file in the folder, as it was at one moment.
#[derive(PartialEq)]
struct Arrival {
    path: PathBuf,
    bytes: u64,
    modified: SystemTime,
}

impl Arrival {
    fn at(path: PathBuf) -> Option<Self> {
        let metadata = fs::metadata(&path).ok().filter(Metadata::is_file)?;
        Some(Self { path, bytes: metadata.len(), modified: metadata.modified().ok()? })
    }

    fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, "?")
    }

    fn subject(&self) -> String {
        format!("file {}", self.name())
    }

    fn state(&self) -> String {
        format!("{} {}", self.bytes, self.modified.duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos())
    }

    /// By the machine's clock, which stamped the file, and not by a sandbox's.
    fn has_rested(&self, time: Duration) -> bool {
        self.modified.elapsed().is_ok_and(|elapsed| elapsed >= time)
    }
}

/// Oldest first, so that a correction prevails.
fn arrivals(folder: &Path) -> io::Result<Vec<Arrival>> {
    let paths: Vec<_> = fs::read_dir(folder)?.map_ok(|entry| entry.path()).try_collect()?;
    let is_table = |path: &PathBuf| {
        path.extension().is_some_and(|it| EXTENSIONS.iter().any(|known| it.eq_ignore_ascii_case(known)))
    };
    let files = paths.into_iter().filter(is_table).filter_map(Arrival::at);
    // Copying tools and Excel start their working files' names so.
    let ready = files.filter(|file| !file.name().starts_with(['.', '~']) && file.has_rested(QUIET));
    Ok(ready.sorted_by_key(|file| (file.modified, file.name())).collect())
}

fn take(app: &App, file: &Arrival) -> Result<()> {
    let content = File::open(&file.path).and_then(load);
    let is_unchanged = Arrival::at(file.path.clone()).as_ref() == Some(file);
    if !is_unchanged || !(content.as_deref().is_ok_and(sheet::looks_whole) || file.has_rested(LONG_QUIET)) {
        return Ok(());
    }
    let content = content.map_err(|error| Error::invalid("file", error));
    let import = content.and_then(|bytes| KIND.read(&bytes, &options(&app.settings)?));
    app.write(&Actor::Scheduler, |tx| {
        // The lock keeps a second server from taking it too. It is noted last, so that a killed import is run again.
        tx.lock_for_import()?;
        if imports::sightings(tx.db)?.get(&file.subject()) == Some(&file.state()) {
            return Ok(());
        }
        let outcome = import.and_then(|import| import.run(tx, Mode::Keep));
        match outcome {
            Ok(summary) => conclude(tx, file, &summary),
            Err(Error::Invalid(faults)) => refuse(tx, file, &faults),
            Err(Error::TooLarge(reason)) => refuse(tx, file, &[Fault::new("", reason)]),
            Err(error) => Err(error),
        }?;
        imports::note_sighting(tx.db, &file.subject(), &file.state()).map(drop)
    })
}

fn conclude(tx: &mut Tx, file: &Arrival, summary: &Summary) -> Result<()> {
    tracing::info!("took {} from the price folder: {summary}", file.name());
    summary.notes.iter().for_each(|note| tracing::info!("{}: {note}", file.name()));
    let held = held_prices::hold(tx, &file.name(), &summary.offers)?;
    if held == 0 {
        return Ok(());
    }
    let news = format!("Held {} of “{}” from the price folder", counted(held, "price"), file.name());
    tx.record("table.held", None, &news, json!({ "file": file.name(), "count": held }))?;
    let why = "Each would replace a stored price, or leap far from the one before it. Confirm or discard:";
    tell(tx, &format!("{news}. {why}"))
}

fn refuse(tx: &mut Tx, file: &Arrival, faults: &[Fault]) -> Result<()> {
    let summary = format!("Refused “{}” from the price folder", file.name());
    tx.record("table.refused", None, &summary, json!({ "file": file.name(), "faults": faults }))?;
    // A row's fault quotes its cell, and mail carries no price.
    let told = |fault: &Fault| if fault.place.contains("row ") { fault.place.clone() } else { fault.to_string() };
    let reasons = faults.iter().take(5).map(told).join("\n");
    tell(
        tx,
        &format!("{summary}, and took no price from it. The trouble is at:\n{reasons}\nUpload the file to see more:"),
    )
}
