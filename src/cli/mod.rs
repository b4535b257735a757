//! The `fuelcase` command. Results go to standard output, and all else to standard error.

mod accounts;
mod certificates;
mod config;
pub mod demo;
mod record;
mod serve;
mod tables;

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
    process::ExitCode,
};

use clap::{Parser, Subcommand};
use tracing_subscriber::EnvFilter;

use crate::{
    exchange::leftovers,
    platform::{clock::Clock, error::Error, settings::Settings},
    values::Day,
    workflow::{action::App, operations, record::Head},
};

/// ERCOT's Exceptional Fuel Cost process, from submission to recalculated cap.
///
/// Fuelcase is independent software, and not ERCOT's own.
#[derive(Parser)]
#[command(name = "fuelcase", version)]
struct Arguments {
    /// The settings file [default: fuelcase.toml, if there is one]
    #[arg(long, global = true, env = "FUELCASE_CONFIG", value_name = "FILE")]
    config: Option<PathBuf>,
    /// How the log on standard error is written
    #[arg(long, global = true, env = "FUELCASE_LOG_FORMAT", default_value = "text")]
    log_format: LogFormat,
    #[command(subcommand)]
    command: Command,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

#[derive(Subcommand)]
enum Command {
    /// Serve a throwaway sandbox with invented cases
    Demo {
        /// Show the desk of one QSE that runs Fuelcase for itself
        #[arg(long)]
        in_house: bool,
    },
    /// Run the server and its scheduler
    Serve,
    /// Work with the settings
    #[command(subcommand)]
    Config(config::ConfigCommand),
    /// Manage users
    #[command(subcommand)]
    User(accounts::UserCommand),
    /// Manage API tokens
    #[command(subcommand)]
    Token(accounts::TokenCommand),
    /// Manage client certificates
    #[command(subcommand)]
    Certificate(certificates::CertificateCommand),
    #[command(flatten)]
    Table(tables::TableCommand),
    /// Print the fleet's Mitigated Offer Caps as CSV
    Moc {
        /// The Operating Day, as YYYY-MM-DD
        #[arg(long)]
        day: Day,
    },
    /// Check the audit trail, the cases and the documents, and print the trail's head
    Verify {
        /// A head printed earlier and kept elsewhere, which the trail must still pass through
        #[arg(long, value_name = "NUMBER:HASH")]
        head: Option<Head>,
    },
    /// Save the database and the documents to a new file
    Backup { file: PathBuf },
    /// Fill an empty installation, on either database, from a backup
    Restore { file: PathBuf },
}

/// Runs the `fuelcase` command on this process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let filter = EnvFilter::try_from_env("FUELCASE_LOG").unwrap_or_else(|_| "warn,fuelcase=info".into());
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr);
    match arguments.log_format {
        LogFormat::Text => log.with_ansi(io::stderr().is_terminal()).init(),
        LogFormat::Json => log.json().flatten_event(true).with_span_list(false).init(),
    }
    match run(arguments) {
        Ok(()) => ExitCode::SUCCESS,
        // The reader, such as `head`, has had enough.
        Err(error)
            if error
                .chain()
                .filter_map(|cause| cause.downcast_ref::<io::Error>())
                .any(|it| it.kind() == io::ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            match error.downcast_ref() {
                Some(Error::Unavailable(cause) | Error::Internal(cause)) => eprintln!("error: {cause:#}"),
                _ => eprintln!("error: {error:#}"),
            }
            ExitCode::FAILURE
        }
    }
}

fn run(Arguments { config, command, .. }: Arguments) -> anyhow::Result<()> {
    let settings = Settings::load(config.as_deref())?;
    match command {
        Command::Demo { in_house } => serve::demo(settings, in_house),
        Command::Serve => serve::serve(settings),
        Command::Config(command) => command.run(&settings),
        Command::User(command) => command.run(&open(settings)?),
        Command::Token(command) => command.run(&open(settings)?),
        Command::Certificate(command) => command.run(&open(settings)?),
        Command::Table(command) => command.run(&open(settings)?),
        Command::Moc { day } => record::moc(&open(settings)?, day),
        Command::Verify { head } => record::verify(&open(settings)?, head.as_ref()),
        Command::Backup { file } => record::backup(&open(settings)?, &file),
        Command::Restore { file } => record::restore(settings, &file),
    }
}

/// A command run from the wrong folder finds no installation, and its success must not pass for the real one's.
fn open(settings: Settings) -> anyhow::Result<App> {
    let app = operations::open(settings, Clock::system())?;
    // Damaged leftovers must not keep anyone from `verify` or `backup`.
    leftovers::settle(&app).unwrap_or_else(|error| error.log());
    if app.is_new {
        let place = match app.settings.database_url {
            Some(_) => "in that database".to_owned(),
            None => format!("in {}", std::path::absolute(&app.settings.data_dir)?.display()),
        };
        eprintln!(
            "warning: there was no installation {place}, so an empty one was made. Are these the server's settings?"
        );
    }
    Ok(app)
}
