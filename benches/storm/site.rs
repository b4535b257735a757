//! One sandbox installation, and its server.

use std::{env, ffi::OsString, fs, process::Command};

use diesel::{Connection, PgConnection, SqliteConnection, connection::SimpleConnection};
use reqwest::{
    Method,
    blocking::{Client, RequestBuilder, Response},
};
use serde_json::Value;
use tempfile::TempDir;

use crate::rig::{Postgres, Serving};

const BASELINE: &str = "FUELCASE_BASELINE";

#[derive(diesel::MultiConnection)]
pub enum Db {
    Postgres(PgConnection),
    Sqlite(SqliteConnection),
}

/// Which binary runs, on which database.
#[derive(Clone, Copy)]
pub struct Stack<'a> {
    /// `None` for SQLite.
    pub postgres: Option<&'a Postgres>,

    pub is_baseline: bool,
}

impl<'a> Stack<'a> {
    pub fn new(postgres: Option<&'a Postgres>) -> Self {
        Self { postgres, is_baseline: false }
    }

    /// The same with the earlier release, if one is named.
    pub fn baseline(self) -> Option<Self> {
        env::var_os(BASELINE).map(|_| Self { is_baseline: true, ..self })
    }
}

pub struct Site {
    program: OsString,
    server: Option<Serving>,
    pub folder: TempDir,
    pub settings: String,
    postgres_url: Option<String>,
    http: Client,
}

impl Site {
    pub fn new(Stack { postgres, is_baseline, .. }: Stack) -> Self {
        let program = env::var_os(BASELINE).filter(|_| is_baseline).unwrap_or(env!("CARGO_BIN_EXE_fuelcase").into());
        // Beside the build, since the system's temporary folder may be in memory.
        let folder = tempfile::Builder::new().prefix("site_").tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let name = folder.path().file_name().unwrap().to_string_lossy().to_lowercase();
        let postgres_url = postgres.map(|server| server.create(&name));
        let mut settings = format!("data_dir = {:?}\nlisten = '127.0.0.1:0'\nsandbox = true\n", folder.path());
        settings.extend(postgres_url.iter().map(|url| format!("database_url = '{url}'\n")));
        fs::write(folder.path().join("fuelcase.toml"), &settings).unwrap();
        Self { program, server: None, folder, settings, postgres_url, http: client() }
    }

    pub fn start(&mut self) {
        self.server = Some(Serving::start(&mut self.command()));
    }

    /// Starts it again, with its database behind another port.
    pub fn reroute(&mut self, from: u16, to: u16) {
        self.stop();
        let settings = self.settings.replace(&format!(":{from}/"), &format!(":{to}/"));
        fs::write(self.folder.path().join("fuelcase.toml"), settings).unwrap();
        self.start();
    }

    pub fn stop(&mut self) {
        self.server = None;
    }

    pub fn server(&self) -> &Serving {
        self.server.as_ref().unwrap()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.env_clear().env("FUELCASE_LOG", "error").current_dir(self.folder.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> String {
        let output = self.command().args(arguments).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// A connection that is as durable as the server's.
    pub fn connect(&self) -> Db {
        let Some(url) = &self.postgres_url else {
            let file = self.folder.path().join("fuelcase.sqlite3");
            let mut conn = SqliteConnection::establish(file.to_str().unwrap()).unwrap();
            conn.batch_execute("PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON").unwrap();
            return Db::Sqlite(conn);
        };
        Db::Postgres(PgConnection::establish(url).unwrap())
    }

    pub fn request(&self, token: &str, method: Method, path: &str) -> RequestBuilder {
        self.http.request(method, format!("{}/api/v1{path}", self.server().base)).bearer_auth(token)
    }

    pub fn soap(&self, token: &str) -> RequestBuilder {
        self.http.post(format!("{}/NodalAPI/EWS/", self.server().base)).bearer_auth(token)
    }

    pub fn call(&self, token: &str, method: Method, path: &str, body: &Value) -> Value {
        send(self.request(token, method, path).json(body)).json().unwrap()
    }

    /// A client that is signed in to the pages.
    pub fn sign_in(&self, email: &str) -> Client {
        let printed = self.run(&["user", "link", email]);
        let link = printed.split("/password/").nth(1).unwrap().split_whitespace().next().unwrap();
        let (browser, url) = (client(), format!("{}/password/{link}", self.server().base));
        send(browser.post(&url).form(&[("csrf", &*csrf(&browser, &url)), ("password", "seven invented herons")]));
        browser
    }
}

fn client() -> Client {
    #[allow(deprecated, reason = "ring is the provider that Fuelcase is built with")]
    rustls::crypto::ring::default_provider().install_default().ok();
    Client::builder().no_proxy().tls_certs_only([]).cookie_store(true).timeout(None).build().unwrap()
}

/// A refusal is quick, and must never pass for a fast answer.
pub fn send(request: RequestBuilder) -> Response {
    let response = request.send().unwrap();
    assert!(response.status().is_success(), "{}: {}", response.url().clone(), response.text().unwrap());
    response
}

/// The token that the forms of a page carry.
pub fn csrf(browser: &Client, url: &str) -> String {
    let page = scraper::Html::parse_document(&send(browser.get(url)).text().unwrap());
    page.select(&scraper::Selector::parse("[name=csrf]").unwrap()).next().unwrap().attr("value").unwrap().to_owned()
}
