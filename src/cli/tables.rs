//! `fuelcase import` and `fuelcase export`.

use std::{
    fs::File,
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, bail, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::{
    exchange::imports::{self, Group, Kind, Mode, Summary, choices},
    platform::error::Error,
    rules::accounts::access::Actor,
    sheet::{Export, FileFormat, Options},
    storage::db::Db,
    values::{Email, Labelled, counted},
    workflow::{
        accounts::users,
        action::{App, Progress},
    },
};

/// Fewer entries than this are stored before a bar could be read.
const LONG_FILE: usize = 200;
const MOST_ROWS_SHOWN: usize = 10;

#[derive(clap::Subcommand)]
pub enum TableCommand {
    /// Import a CSV, TSV, xlsx or xls file, zipped or not: all of it, or none
    Import(Box<ImportArguments>),
    /// Write a table to standard output, in a form that imports again
    Export {
        #[arg(value_parser = kinds())]
        kind: Kind,
        /// csv or xlsx
        #[arg(long, default_value = "csv")]
        format: FileFormat,
        /// Write the headings alone
        #[arg(long)]
        template: bool,
    },
}

#[derive(clap::Args)]
pub struct ImportArguments {
    #[arg(value_parser = kinds())]
    kind: Kind,
    /// The file, or - for standard input
    file: PathBuf,
    /// Show what would change, and keep nothing
    #[arg(long)]
    dry_run: bool,
    /// The QSE's user in whose name to import a QSE's own kind, such as wafps
    #[arg(long = "as", value_name = "EMAIL")]
    user: Option<Email>,
    #[command(flatten)]
    options: Options,
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    let codes = Kind::all().map(|kind| PossibleValue::new(kind.code).help(kind.about));
    PossibleValuesParser::new(codes).try_map(|code| code.parse::<Kind>())
}

impl TableCommand {
    pub fn run(self, app: &App) -> anyhow::Result<()> {
        match self {
            Self::Import(arguments) => import(app, *arguments),
            Self::Export { kind, format, template } => {
                let to_screen = io::stdout().is_terminal();
                ensure!(format == FileFormat::Csv || !to_screen, "send the workbook to a file: > {}.xlsx", kind.code);
                let mut out = Export::new(format, &app.settings.data_dir);
                app.read(&Actor::Operator, |tx| {
                    if template { kind.template(tx, &mut out) } else { kind.export(tx, &mut out) }
                })?;
                Ok(io::copy(&mut out.finish()?.content, &mut io::stdout().lock()).map(drop)?)
            }
        }
    }
}

fn import(app: &App, ImportArguments { kind, file, dry_run, user, options }: ImportArguments) -> anyhow::Result<()> {
    ensure!(
        user.is_some() || Actor::Operator.may(kind.permission),
        "a QSE imports its own {}; name one of its users with --as EMAIL",
        kind.code
    );
    let bytes =
        if file == Path::new("-") { imports::load(io::stdin()) } else { File::open(&file).and_then(imports::load) };
    let bytes = bytes.with_context(|| format!("cannot read {}", file.display()))?;
    let mode = if dry_run { Mode::DryRun } else { Mode::Keep };

    let style = ProgressStyle::with_template("{msg} {wide_bar} {human_pos}/{human_len} rows, {eta} left")?;
    let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
    let progress = |_: &mut Db, Progress { stage, done, total }| {
        if total >= LONG_FILE {
            bar.set_length(total as u64);
            bar.set_position(done as u64);
            bar.set_message(stage.label());
        }
        Ok(())
    };
    let outcome = kind.read(&bytes, &options).and_then(|import| {
        app.write(&Actor::Operator, |tx| {
            let tx = &mut tx.watched_by(&progress);
            let Some(email) = &user else { return choices::recall(tx, import)?.run(tx, mode) };
            let user = users::by_email(tx, email)?;
            if !user.active {
                return Err(Error::Forbidden(format!("The account of {email} is not active.")));
            }
            let user = app.actor(user);
            let summary = choices::recall(&mut tx.acting_as(&user), import)?.run(&mut tx.acting_as(&user), mode)?;
            if !dry_run && summary.changes_anything() {
                tx.record("table.imported_as", None, format!("Ran that import in the name of {email}"), email)?;
            }
            Ok(summary)
        })
    });
    drop(bar);
    match outcome {
        Ok(summary) => Ok(report(&summary, &mut io::stdout().lock())?),
        Err(faults @ Error::Invalid(_)) => bail!("nothing was imported from {}\n{faults}", file.display()),
        Err(error) => Err(error.into()),
    }
}

fn report(summary: &Summary, out: &mut impl Write) -> io::Result<()> {
    if let Some(sheet) = &summary.sheet {
        writeln!(out, "Sheet “{sheet}”")?;
    }
    writeln!(out, "Read {}", counted(summary.rows_read, "row"))?;
    for column in &summary.columns {
        writeln!(out, "{}: {}", column.column, column.from)?;
    }
    for Group { outcome, total, rows } in summary.groups().filter(|group| !group.rows.is_empty()) {
        for row in rows.iter().take(MOST_ROWS_SHOWN) {
            writeln!(out, "  {outcome}, row {}: {}", row.row, row.detail)?;
        }
        if total > MOST_ROWS_SHOWN {
            writeln!(out, "  and {} more {outcome}", total - MOST_ROWS_SHOWN)?;
        }
    }
    for what in &summary.removals {
        writeln!(out, "  removed, {what}")?;
    }
    if summary.removed > summary.removals.len() {
        writeln!(out, "  and {} more removed", summary.removed - summary.removals.len())?;
    }
    for note in &summary.notes {
        writeln!(out, "{note}")?;
    }
    if let Some(receipt) = summary.receipt {
        writeln!(out, "Receipt {receipt}.")?;
    }
    writeln!(out, "{}: {summary}.", if summary.dry_run { "Dry run, nothing kept" } else { "Imported" })
}
