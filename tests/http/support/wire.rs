//! A request written by hand, so that its body can come as slowly as a test likes.

use std::{
    io::{Read, Write},
    net::TcpStream,
    time::Duration,
};

use super::Client;

pub struct Wire(TcpStream);

impl Client {
    /// Sends the head of a POST under `/api/v1`, and returns once the server has taken the request in hand.
    pub fn begin_post(&self, path: &str, content_type: &str, length: usize) -> Wire {
        let mut stream = TcpStream::connect(self.base.trim_start_matches("http://")).unwrap();
        stream.set_read_timeout(Some(Duration::from_mins(2))).unwrap();
        let head = format!(
            "POST /api/v1{path} HTTP/1.1\r\nHost: fuelcase.invalid\r\nAuthorization: Bearer {}\r\nExpect: 100-continue\r\n\
             Connection: close\r\nContent-Type: {content_type}\r\nContent-Length: {length}\r\n\r\n",
            self.token
        );
        stream.write_all(head.as_bytes()).unwrap();
        let mut wire = Wire(stream);
        assert!(wire.read_through("\r\n\r\n").starts_with("HTTP/1.1 100"));
        wire
    }
}

impl Wire {
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.write_all(bytes.as_ref()).unwrap();
    }

    /// Whether a reply begins within `wait`.
    pub fn is_answered(&self, wait: Duration) -> bool {
        let before = self.0.read_timeout().unwrap();
        self.0.set_read_timeout(Some(wait)).unwrap();
        let answered = self.0.peek(&mut [0]).is_ok();
        self.0.set_read_timeout(before).unwrap();
        answered
    }

    /// The status and the body.
    pub fn reply(mut self) -> (u16, String) {
        let head = self.read_through("\r\n\r\n");
        let length = head.lines().find_map(|line| line.strip_prefix("content-length: ")).unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        self.0.read_exact(&mut body).unwrap();
        (head.split(' ').nth(1).unwrap().parse().unwrap(), String::from_utf8(body).unwrap())
    }

    fn read_through(&mut self, end: &str) -> String {
        let (mut text, mut byte) = (String::new(), [0]);
        while !text.ends_with(end) {
            self.0.read_exact(&mut byte).unwrap();
            text.push(byte[0].into());
        }
        text
    }
}
