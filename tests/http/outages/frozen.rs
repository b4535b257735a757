//! A server that stops dead while it holds a lock, though its connections stay open.

use std::{thread, time::Duration};

use diesel::{PgConnection, connection::SimpleConnection};
use serde_json::json;

use crate::{
    imports::import,
    rig::{Postgres, Serving},
    support::{Client, Reply, World, eventually},
};

const WRITE_LOCK: &str = "SELECT pg_advisory_xact_lock(847, hashtext(current_schema()))";
const IMPORT_LOCK: &str = "SELECT pg_advisory_xact_lock(848, hashtext(current_schema()))";

/// A server in a process of its own, on a database of its own, and a second server beside it.
struct Scene<'a> {
    postgres: &'a Postgres,
    database: &'a str,
    server: Serving,
    /// At the first server.
    admin: Client,
    other: World,
}

impl<'a> Scene<'a> {
    fn new(postgres: &'a Postgres, database: &'a str) -> Self {
        let other = World::with(&format!("database_url = '{}'", postgres.create(database)));
        let server = other.serve();
        Self { postgres, database, admin: other.admin().at(&server), server, other }
    }

    /// Holds what `sql` locks until it is dropped. Fails if that is not free within 30 seconds.
    fn lock(&self, sql: &str) -> PgConnection {
        let mut conn = self.postgres.connect(self.database);
        conn.batch_execute(&format!("SET lock_timeout = '30s'; BEGIN; {sql}")).unwrap();
        conn
    }

    fn has_lock(&self, condition: &str) -> bool {
        let sessions = "pg_locks JOIN pg_stat_activity USING (pid) WHERE datname = current_database()";
        self.postgres.finds(self.database, &format!("EXISTS (SELECT FROM {sessions} AND {condition})"))
    }

    /// Starts an import, and runs `meanwhile` once that has its lock and waits for a table that the test holds.
    fn import(&self, meanwhile: impl FnOnce(PgConnection)) -> Reply {
        let (table, admin) = (self.lock("LOCK TABLE capacity_factors"), self.admin.clone());
        let reply =
            thread::spawn(move || import(&admin, "capacity-factors", "resource,month,percent\nALPHA_GT1,2026-01,25\n"));
        eventually("the import waits", || {
            self.has_lock("classid = 848 AND mode = 'ExclusiveLock' AND wait_event = 'relation'")
        });
        meanwhile(table);
        reply.join().unwrap()
    }
}

fn rename(admin: &Client) -> Reply {
    admin.put("/qses/ALPHA", json!({ "name": "Renamed (invented)" }))
}

fn postgres_alone_takes_back_the_write_lock(mut scene: Scene) {
    scene.other.stop();
    let (held, admin) = (scene.lock(WRITE_LOCK), scene.admin.clone());
    let reply = thread::spawn(move || rename(&admin));
    eventually("the server waits", || scene.has_lock("classid = 847 AND NOT granted"));
    scene.server.signal("STOP");
    drop(held);
    drop(scene.lock(WRITE_LOCK));

    scene.server.signal("CONT");
    // What waited may have been the scheduler, and then the request goes through afterwards.
    assert!([200, 503].contains(&reply.join().unwrap().status));
    rename(&scene.admin).ok();
}

fn another_server_takes_back_the_import_lock(scene: Scene) {
    let reply = scene.import(|table| {
        scene.server.signal("STOP");
        drop(table);
        drop(scene.lock(IMPORT_LOCK));
        rename(&scene.other.admin()).ok();
        scene.server.signal("CONT");
    });
    reply.refused(503, "unavailable");
    assert!(scene.postgres.finds(scene.database, "NOT EXISTS (SELECT FROM capacity_factors)"));
    rename(&scene.admin).ok();
}

fn an_import_that_is_only_slow_keeps_its_lock(scene: Scene) {
    scene.import(|_table| thread::sleep(Duration::from_secs(19))).ok();
}

/// Each mostly waits, so they wait together.
#[test]
#[ignore = "starts PostgreSQL"]
fn a_frozen_server_loses_its_locks_within_30_seconds_and_a_slow_one_does_not() {
    let postgres = Postgres::new();
    thread::scope(|scope| {
        scope.spawn(|| postgres_alone_takes_back_the_write_lock(Scene::new(&postgres, "writing")));
        scope.spawn(|| another_server_takes_back_the_import_lock(Scene::new(&postgres, "importing")));
        scope.spawn(|| an_import_that_is_only_slow_keeps_its_lock(Scene::new(&postgres, "slow")));
    });
}
