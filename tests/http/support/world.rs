//! One installation, with a clock that the test holds.

use std::{
    fs,
    path::PathBuf,
    process::{Command, Output},
    sync::OnceLock,
    time::Duration,
};

use chrono::DateTime;
use diesel::{Connection, PgConnection, connection::SimpleConnection};
use fuelcase::{Clock, Server, Settings};
use serde_json::json;
use tempfile::TempDir;

use super::Client;
use crate::rig::Serving;

/// The Operating Day whose hours are open when a world begins.
pub const DAY: &str = "2026-01-15";

pub struct World {
    server: Option<Server>,
    pub clock: Clock,
    pub settings: String,
    pub folder: TempDir,
    http: reqwest::blocking::Client,
    tokens: [OnceLock<String>; 6],
    _schema: Option<Schema>,
}

/// A test's own corner of the PostgreSQL server.
struct Schema {
    server: String,
    name: String,
}

impl Schema {
    fn run(&self, sql: &str) {
        PgConnection::establish(&self.server).unwrap().batch_execute(sql).unwrap();
    }
}

impl Drop for Schema {
    fn drop(&mut self) {
        self.run(&format!("SET client_min_messages = error; DROP SCHEMA {} CASCADE", self.name));
    }
}

impl World {
    /// An installation with no data, at 19:00 on the eve of [`DAY`], with further `settings` in TOML.
    pub fn empty(settings: &str) -> Self {
        let folder = tempfile::Builder::new().prefix("fuelcase_").rand_bytes(12).tempdir().unwrap();
        let mut settings = format!("data_dir = {:?}\nlisten = '127.0.0.1:0'\n{settings}\n", folder.path().join("data"));
        // A test may name its own database, or with an empty name insist on SQLite.
        let shared = std::env::var("FUELCASE_TEST_POSTGRES").ok().filter(|_| !settings.contains("database_url"));
        settings = settings.replace("database_url = ''", "");
        let schema = shared.map(|server| {
            let name = folder.path().file_name().unwrap().to_string_lossy().to_lowercase();
            settings += &format!("database_url = '{server}?options=-csearch_path%3D{name}'\n");
            let schema = Schema { server, name };
            schema.run(&format!("CREATE SCHEMA {}", schema.name));
            schema
        });
        let mut world = Self {
            server: None,
            clock: Clock::system(),
            settings,
            folder,
            http: Self::http().build().unwrap(),
            tokens: Default::default(),
            _schema: schema,
        };
        world.hold_clock("2026-01-14T19:00:00-06:00");
        world.start();
        world
    }

    /// Two invented QSEs: ALPHA with ALPHA_GT1 and BRAVO with BRAVO_GT1, both from 1989, 20 to 100 MW,
    /// with no verifiable costs. FIP for [`DAY`] is 3.00, so the price to beat is 4.50.
    pub fn with(settings: &str) -> Self {
        let world = Self::empty(settings);
        for qse in ["ALPHA", "BRAVO"] {
            world.admin().put(&format!("/qses/{qse}"), json!({ "name": format!("{qse} (invented)") })).ok();
            world.add_resource(qse, &format!("{qse}_GT1"));
        }
        world.admin().put(&format!("/fuel-prices/{DAY}"), json!({ "fip": "3.00" })).ok();
        world
    }

    pub fn new() -> Self {
        Self::with("")
    }

    pub fn add_resource(&self, qse: &str, name: &str) {
        let registration = json!({ "qse": qse, "commercial_operations_date": "1989-06-01", "lsl": "20", "hsl": "100" });
        self.admin().put(&format!("/resources/{name}"), registration).ok();
    }

    /// A client that reaches nothing but what it is pointed at.
    pub fn http() -> reqwest::blocking::ClientBuilder {
        #[allow(deprecated, reason = "ring builds with a C compiler alone")]
        rustls::crypto::ring::default_provider().install_default().ok();
        // An idle connection would hold up the server's graceful stop.
        let client = reqwest::blocking::Client::builder().no_proxy().tls_certs_only([]).pool_max_idle_per_host(0);
        // Only a guard against hanging: on a busy machine, a flood's last request waits longer than the default.
        client.timeout(Duration::from_secs(180))
    }

    /// Starts the server with `self.settings`, on whatever is stored.
    pub fn start(&mut self) {
        fs::write(self.folder.path().join("fuelcase.toml"), &self.settings).unwrap();
        self.server = Some(Server::start(Settings::from_toml(&self.settings).unwrap(), self.clock.clone()).unwrap());
    }

    pub fn stop(&mut self) {
        self.server = None;
    }

    pub fn server(&self) -> &Server {
        self.server.as_ref().unwrap()
    }

    pub fn url(&self, path: &str) -> String {
        format!("http://{}{path}", self.server().address())
    }

    pub fn data_dir(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    /// Moves the clock, and leaves due work to the next heartbeat.
    pub fn hold_clock(&self, now: &str) {
        self.clock.hold(DateTime::parse_from_rfc3339(now).unwrap().to_utc());
    }

    /// Jumps to `now`, then does the work that is due and sends its mail.
    pub fn at(&self, now: &str) {
        self.hold_clock(now);
        self.server().catch_up().unwrap();
    }

    /// The `fuelcase` command, set to this installation. It goes by the machine's clock.
    pub fn command(&self) -> Command {
        self.command_under(&[])
    }

    /// The same, run by a `wrapper` such as `prlimit`.
    pub fn command_under(&self, wrapper: &[&str]) -> Command {
        let words = [wrapper, &[env!("CARGO_BIN_EXE_fuelcase")]].concat();
        let mut command = Command::new(words[0]);
        command.args(&words[1..]);
        for (name, _) in std::env::vars().filter(|(name, _)| name.starts_with("FUELCASE_") || name.starts_with("AWS_"))
        {
            command.env_remove(name);
        }
        command.current_dir(self.folder.path());
        command
    }

    /// A server in a process of its own. With a bucket, it shares no folder with any other.
    pub fn serve(&self) -> Serving {
        let mut command = self.command();
        if self.settings.contains("documents_url") {
            command.env("FUELCASE_DATA_DIR", tempfile::tempdir_in(self.folder.path()).unwrap().keep());
        }
        Serving::start(command.env("FUELCASE_LOG", "error"))
    }

    /// The standard output of a command that must succeed.
    #[track_caller]
    pub fn run(&self, arguments: &[&str]) -> String {
        let Output { status, stdout, stderr } = self.command().args(arguments).output().unwrap();
        assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    /// The standard error of a command that must fail.
    #[track_caller]
    pub fn run_failing(&self, arguments: &[&str]) -> String {
        let Output { status, stdout, stderr } = self.command().args(arguments).output().unwrap();
        assert!(!status.success(), "{}", String::from_utf8_lossy(&stdout));
        String::from_utf8(stderr).unwrap()
    }

    pub fn client(&self, email: &str, token: &str) -> Client {
        Client { email: email.to_owned(), token: token.to_owned(), base: self.url(""), http: self.http.clone() }
    }

    pub fn add_user(&self, email: &str, role: &str, qse: Option<&str>) -> Client {
        let qse = qse.map_or(vec![], |code| vec!["--qse", code]);
        self.run(&[vec!["user", "add", email, "--role", role], qse].concat());
        self.client(email, self.run(&["token", "create", email]).trim())
    }

    /// The standing cast is added on first use, so a user gets no mail from before that.
    fn cast(&self, seat: usize, email: &str, role: &str, qse: Option<&str>) -> Client {
        self.client(email, self.tokens[seat].get_or_init(|| self.add_user(email, role, qse).token))
    }

    pub fn admin(&self) -> Client {
        self.cast(0, "admin@grid.example", "admin", None)
    }

    pub fn trader(&self) -> Client {
        self.cast(1, "trader@alpha.example", "qse-user", Some("ALPHA"))
    }

    pub fn officer(&self) -> Client {
        self.cast(2, "officer@alpha.example", "qse-officer", Some("ALPHA"))
    }

    pub fn rival(&self) -> Client {
        self.cast(3, "officer@bravo.example", "qse-officer", Some("BRAVO"))
    }

    pub fn validator(&self) -> Client {
        self.cast(4, "validator@grid.example", "validator", None)
    }

    pub fn monitor(&self) -> Client {
        self.cast(5, "monitor@imm.example", "monitor", None)
    }

    /// Submits 12.00 for hour 15 of ALPHA_GT1 on [`DAY`], and returns the case's path.
    pub fn open_case(&self) -> String {
        format!("/cases/{}", self.trader().submit("ALPHA_GT1", DAY, &[("15", "12.00")]).ok()["case"])
    }

    /// Like [`Self::open_case`], with a document and an attestation, at 09:00 on the day after.
    pub fn filed_case(&self) -> String {
        let case = self.open_case();
        self.at("2026-01-16T09:00:00-06:00");
        self.trader().upload(&case, "calculation", "wafp.csv", "invented").ok();
        self.officer().attest(&case).ok();
        case
    }

    /// Every mail written so far to `recipient`, oldest first, as its subject and its text.
    pub fn mail_to(&self, recipient: &str) -> Vec<(String, String)> {
        self.server().catch_up().unwrap();
        let mut files: Vec<_> =
            fs::read_dir(self.data_dir().join("mail")).into_iter().flatten().map(|it| it.unwrap().path()).collect();
        files.sort();
        let read = |file: &PathBuf| {
            let bytes = fs::read(file).ok()?;
            let mail = mail_parser::MessageParser::new().parse(&bytes)?;
            (mail.to()?.contains(recipient))
                .then_some((mail.subject()?.to_owned(), mail.body_text(0)?.replace('\r', "")))
        };
        files.iter().filter(|file| file.extension().is_some_and(|it| it == "eml")).filter_map(read).collect()
    }
}
