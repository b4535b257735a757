//! A PostgreSQL server of one's own, with its default durability.

use std::{
    fs::{self, Permissions},
    io::Write,
    os::unix::fs::{MetadataExt, PermissionsExt, chown},
    path::{Path, PathBuf},
    process::Command,
};

use diesel::{connection::SimpleConnection, dsl::sql, prelude::*, sql_types::Bool};
use tempfile::TempDir;

pub struct Postgres {
    folder: TempDir,
    pub port: u16,
    /// PostgreSQL refuses to run as root, so root lends it the `postgres` account.
    lent: bool,
}

impl Postgres {
    pub fn new() -> Self {
        Self::made_by("initdb", &["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync"])
    }

    /// Another server, which follows this one by streaming replication.
    pub fn standby(&self) -> Self {
        let source = format!("--dbname={}", self.url("postgres"));
        Self::made_by(
            "pg_basebackup",
            &[&source, "--pgdata=data", "--write-recovery-conf", "--checkpoint=fast", "--no-sync"],
        )
    }

    fn made_by(program: &str, arguments: &[&str]) -> Self {
        let folder = tempfile::Builder::new().prefix("fuelcase-postgres-").tempdir().unwrap();
        let lent = folder.path().metadata().unwrap().uid() == 0;
        if lent {
            assert!(Command::new("chown").arg("postgres").arg(folder.path()).status().unwrap().success());
        }
        let server = Self { folder, port: super::free_port(), lent };
        server.run(program, arguments);
        let port = server.port;
        server.configure(&format!("listen_addresses = '127.0.0.1'\nport = {port}\nunix_socket_directories = ''"));
        server.start();
        server
    }

    /// Adds settings, which apply from the next start.
    pub fn configure(&self, lines: &str) {
        let mut file = fs::File::options().append(true).open(self.data().join("postgresql.conf")).unwrap();
        writeln!(file, "{lines}").unwrap();
    }

    /// Puts a file that only the server can read in its data folder.
    pub fn give(&self, name: &str, text: &str) {
        let path = self.data().join(name);
        fs::write(&path, text).unwrap();
        fs::set_permissions(&path, Permissions::from_mode(0o600)).unwrap();
        chown(&path, Some(self.data().metadata().unwrap().uid()), None).unwrap();
    }

    pub fn start(&self) {
        self.run("pg_ctl", &["--log=log", "--wait", "start"]);
    }

    /// Has the sessions that are open take up new settings.
    pub fn reload(&self) {
        self.run("pg_ctl", &["reload"]);
    }

    pub fn promote(&self) {
        self.run("pg_ctl", &["--wait", "promote"]);
    }

    /// Ends it without a checkpoint, so that the next start must recover.
    pub fn crash(&self) {
        self.run("pg_ctl", &["--mode=immediate", "--wait", "stop"]);
    }

    /// Returns the new database's URL.
    pub fn create(&self, name: &str) -> String {
        self.connect("postgres").batch_execute(&format!("CREATE DATABASE {name}")).unwrap();
        self.url(name)
    }

    pub fn connect(&self, database: &str) -> PgConnection {
        PgConnection::establish(&self.url(database)).unwrap()
    }

    /// Whether an SQL `condition` is true now.
    pub fn finds(&self, database: &str, condition: &str) -> bool {
        diesel::select(sql::<Bool>(condition)).get_result(&mut self.connect(database)).unwrap()
    }

    fn url(&self, database: &str) -> String {
        format!("postgres://postgres@127.0.0.1:{}/{database}", self.port)
    }

    fn data(&self) -> PathBuf {
        self.folder.path().join("data")
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(if self.lent { "runuser".into() } else { locate(program) });
        if self.lent {
            command.args(["-u", "postgres", "--"]).arg(locate(program));
        }
        command.current_dir(self.folder.path()).env("PGDATA", self.data());
        command
    }

    fn run(&self, program: &str, arguments: &[&str]) {
        let output = self.command(program).args(arguments).output().expect("PostgreSQL's server is not installed");
        let log = fs::read_to_string(self.folder.path().join("log")).unwrap_or_default();
        assert!(output.status.success(), "{program}: {}{log}", String::from_utf8_lossy(&output.stderr));
    }
}

impl Drop for Postgres {
    fn drop(&mut self) {
        self.command("pg_ctl").args(["--mode=immediate", "--wait", "stop"]).output().ok();
    }
}

/// Debian keeps the server's programs off the PATH.
fn locate(program: &str) -> PathBuf {
    let releases = Path::new("/usr/lib/postgresql").read_dir().into_iter().flatten().flatten();
    let installed = releases.map(|release| release.path().join("bin").join(program));
    installed.filter(|path| path.exists()).max().unwrap_or_else(|| program.into())
}
