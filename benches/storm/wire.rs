//! A trading system's connection. It is written by hand, because a full client would take a third of the two cores.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::TcpStream,
};

use crate::site::Site;

pub struct Wire(BufReader<TcpStream>);

impl Wire {
    pub fn to(site: &Site) -> Self {
        let stream = TcpStream::connect(site.server().base.trim_start_matches("http://")).unwrap();
        stream.set_nodelay(true).unwrap();
        Self(BufReader::new(stream))
    }

    /// Reads a reply to its end, and returns its size.
    pub fn drain(mut self, token: &str, path: &str) -> usize {
        let head = format!("Host: localhost\r\nAuthorization: Bearer {token}\r\nConnection: close");
        self.0.get_mut().write_all(format!("GET /api/v1{path} HTTP/1.1\r\n{head}\r\n\r\n").as_bytes()).unwrap();
        let mut bytes = vec![0; 256 << 10];
        std::iter::repeat_with(|| self.0.read(&mut bytes).unwrap()).take_while(|&count| count > 0).sum()
    }

    /// Returns how many hours were accepted.
    pub fn submit(&mut self, token: &str, bid: &str) -> usize {
        let request = format!(
            "POST /api/v1/submissions HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {token}\r\n\
             Content-Type: application/json\r\nContent-Length: {}\r\n\r\n{bid}",
            bid.len()
        );
        self.0.get_mut().write_all(request.as_bytes()).unwrap();
        let head = (&mut self.0).lines().map(Result::unwrap).take_while(|line| !line.is_empty());
        let length = head.filter_map(|line| line.strip_prefix("content-length: ")?.parse().ok()).fold(0, usize::max);
        let mut body = vec![0; length];
        self.0.read_exact(&mut body).unwrap();
        String::from_utf8(body).unwrap().matches("\"accepted\"").count()
    }
}
