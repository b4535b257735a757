//! PostgreSQL, as its primary moves or stops answering.

use std::{
    io::{Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    sync::{Arc, RwLock},
    thread,
};

use crate::{
    rig::Postgres,
    support::{DAY, Reply, World, eventually},
};

fn status(world: &World, path: &str) -> u16 {
    Reply::to(World::http().build().unwrap().get(world.url(path))).status
}

#[test]
#[ignore = "starts PostgreSQL"]
fn a_server_follows_the_primary_and_is_not_ready_while_there_is_none() {
    let old = Postgres::new();
    old.create("fuelcase");
    let new = old.standby();
    let hosts = format!("127.0.0.1:{},127.0.0.1:{}", new.port, old.port);
    let world = World::with(&format!("database_url = 'postgres://postgres@{hosts}/fuelcase'"));
    let trader = world.trader();
    let submit = |hour| trader.submit("ALPHA_GT1", DAY, &[(hour, "12.00")]);
    submit("15").ok();

    // The old primary keeps its connections, and only stops taking writes.
    old.configure("default_transaction_read_only = on");
    old.reload();
    eventually("it is read-only", || old.finds("fuelcase", "current_setting('transaction_read_only') = 'on'"));
    assert_eq!(status(&world, "/health/ready"), 503);
    eventually("the standby has the case", || new.finds("fuelcase", "EXISTS (SELECT FROM cases)"));
    new.promote();
    eventually("the server is ready", || status(&world, "/health/ready") == 200);
    submit("16").ok();
    world.officer().get("/cases/1").ok();

    // The new one comes back from a crash as a standby.
    new.crash();
    new.give("standby.signal", "");
    new.give("postgresql.auto.conf", "");
    new.start();
    submit("17").refused(503, "unavailable");
    assert_eq!([status(&world, "/health/live"), status(&world, "/health/ready")], [200, 503]);
    new.promote();
    eventually("the server is ready", || status(&world, "/health/ready") == 200);
    submit("18").ok();
    assert_eq!(world.first_cases_prices(), "15=12.00 16=12.00 18=12.00");
    world.run(&["verify"]);
}

/// Returns a port that leads to `port`. Nothing passes while the `gate` is locked for writing.
fn relay(port: u16, gate: Arc<RwLock<()>>) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let own = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for near in listener.incoming().map(Result::unwrap) {
            let Ok(far) = TcpStream::connect(("127.0.0.1", port)) else { return };
            for ends in [[&near, &far], [&far, &near]] {
                let ([mut from, mut to], gate) = (ends.map(|it| it.try_clone().unwrap()), Arc::clone(&gate));
                thread::spawn(move || {
                    let mut bytes = vec![0; 1 << 20];
                    while let Ok(count @ 1..) = from.read(&mut bytes) {
                        drop(gate.read());
                        to.set_nodelay(true).and_then(|()| to.write_all(&bytes[..count])).ok();
                    }
                    to.shutdown(Shutdown::Both).ok();
                });
            }
        }
    });
    own
}

#[test]
#[ignore = "starts PostgreSQL"]
fn readiness_does_not_wait_for_a_database_that_says_nothing() {
    let (postgres, gate) = (Postgres::new(), Arc::default());
    let port = relay(postgres.port, Arc::clone(&gate));
    let world = World::empty(&format!("database_url = 'postgres://postgres@127.0.0.1:{port}/postgres'"));
    let closed = gate.write().unwrap();
    assert_eq!(status(&world, "/health/ready"), 503);
    drop(closed);
    eventually("the server is ready", || status(&world, "/health/ready") == 200);
}
