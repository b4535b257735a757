//! A relay on loopback that makes a database seem to be across a network.

use std::{
    io::{self, Read, Write},
    net::{Shutdown, TcpListener, TcpStream},
    thread,
    time::Duration,
};

/// Returns a port that leads to `port`, and holds back whatever is sent to it by at least `delay`.
pub fn relay(port: u16, delay: Duration) -> u16 {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let own = listener.local_addr().unwrap().port();
    thread::spawn(move || {
        for near in listener.incoming().map(Result::unwrap) {
            let far = TcpStream::connect(("127.0.0.1", port)).unwrap();
            for (from, to, delay) in [(&near, &far, delay), (&far, &near, Duration::ZERO)] {
                let (from, to) = (from.try_clone().unwrap(), to.try_clone().unwrap());
                thread::spawn(move || pass(&from, &to, delay).or(to.shutdown(Shutdown::Both)));
            }
        }
    });
    own
}

fn pass(mut from: &TcpStream, mut to: &TcpStream, delay: Duration) -> io::Result<()> {
    let mut bytes = vec![0; 1 << 20];
    to.set_nodelay(true)?;
    while let count @ 1.. = from.read(&mut bytes)? {
        thread::sleep(delay);
        to.write_all(&bytes[..count])?;
    }
    Ok(())
}
