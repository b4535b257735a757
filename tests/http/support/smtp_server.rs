//! Just enough of an SMTP server, on loopback.

use std::{
    io::{self, BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    sync::{Arc, Mutex},
    thread,
    time::Duration,
};

use rustls::{ServerConfig, ServerConnection, StreamOwned, pki_types::PrivatePkcs8KeyDer};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mood {
    Accepting,
    /// Reads each mail, then answers 451.
    Refusing,
    /// Drops each connection at once.
    Down,
    /// Holds each connection and says nothing, until the mood changes.
    Silent,
    /// Gives this reply to a line that starts so. The greeting answers the empty line.
    Answering(&'static str, &'static str),
    /// Takes each mail, and says so only once the mood changes.
    Slow,
    /// Hangs up after each mail.
    Curt,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Security {
    Plain,
    StartTls,
    Smtps,
}

#[derive(Debug, Clone)]
pub struct Received {
    pub recipient: String,
    pub message_id: String,
    pub subject: String,
    pub body: String,
    pub headers: String,
    pub accepted: bool,
    pub encrypted: bool,
}

struct State {
    mood: Mood,
    received: Vec<Received>,
    held: Vec<TcpStream>,
    connections: usize,
    commands: Vec<String>,
}

#[derive(Clone)]
pub struct SmtpServer {
    pub port: u16,
    /// Self-signed for 127.0.0.1, as PEM.
    pub certificate: String,
    security: Security,
    tls: Arc<ServerConfig>,
    state: Arc<Mutex<State>>,
}

impl SmtpServer {
    pub fn start(security: Security, mood: Mood) -> Self {
        let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let key = PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
        #[allow(deprecated, reason = "ring is the provider that Fuelcase is built with")]
        let tls = ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into())
            .with_safe_default_protocol_versions()
            .and_then(|it| it.with_no_client_auth().with_single_cert(vec![identity.cert.der().clone()], key.into()));
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let server = Self {
            port: listener.local_addr().unwrap().port(),
            certificate: identity.cert.pem(),
            security,
            tls: tls.unwrap().into(),
            state: Arc::new(Mutex::new(State {
                mood,
                received: Vec::new(),
                held: Vec::new(),
                connections: 0,
                commands: Vec::new(),
            })),
        };
        let listening = server.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let server = listening.clone();
                thread::spawn(move || server.serve(stream));
            }
        });
        server
    }

    pub fn url(&self) -> String {
        match self.security {
            Security::Plain => format!("smtp://127.0.0.1:{}", self.port),
            Security::StartTls => format!("smtp://127.0.0.1:{}?tls=required", self.port),
            Security::Smtps => format!("smtps://127.0.0.1:{}", self.port),
        }
    }

    pub fn turn(&self, mood: Mood) {
        let mut state = self.state.lock().unwrap();
        state.mood = mood;
        state.held.clear();
    }

    pub fn is_holding_a_connection(&self) -> bool {
        !self.state.lock().unwrap().held.is_empty()
    }

    pub fn received(&self) -> Vec<Received> {
        self.state.lock().unwrap().received.clone()
    }

    pub fn connections(&self) -> usize {
        self.state.lock().unwrap().connections
    }

    /// What followed `start`, in each command that began with it.
    pub fn commands(&self, start: &str) -> Vec<String> {
        let commands = &self.state.lock().unwrap().commands;
        commands.iter().filter_map(|line| line.strip_prefix(start)).map(|rest| rest.trim().to_owned()).collect()
    }

    fn mood(&self) -> Mood {
        self.state.lock().unwrap().mood
    }

    fn serve(&self, mut stream: TcpStream) -> io::Result<()> {
        let mut state = self.state.lock().unwrap();
        state.connections += 1;
        match state.mood {
            Mood::Answering("", reply) => return stream.write_all(format!("{reply}\r\n").as_bytes()),
            Mood::Down => return Ok(()),
            Mood::Silent => {
                state.held.push(stream);
                return Ok(());
            }
            _ => drop(state),
        }
        if self.security != Security::Smtps {
            stream.write_all(b"220 ready\r\n")?;
            if !self.converse(&mut stream, false)? {
                return Ok(());
            }
        }
        let mut stream = StreamOwned::new(ServerConnection::new(Arc::clone(&self.tls)).unwrap(), stream);
        if self.security == Security::Smtps {
            stream.write_all(b"220 ready\r\n")?;
        }
        self.converse(&mut stream, true).map(drop)
    }

    /// Returns whether the client asked to start TLS.
    fn converse(&self, stream: impl Read + Write, encrypted: bool) -> io::Result<bool> {
        let (mut stream, mut recipient) = (BufReader::new(stream), String::new());
        loop {
            let line = read_line(&mut stream)?;
            let verb = line.split_whitespace().next().unwrap_or_default();
            self.state.lock().unwrap().commands.push(line.clone());
            let mood = self.mood();
            let answer = match verb {
                _ if let Mood::Answering(start, reply) = mood
                    && line.starts_with(start) =>
                {
                    reply
                }
                "EHLO" if self.security == Security::StartTls && !encrypted => "250-hello\r\n250 STARTTLS",
                "EHLO" => "250-hello\r\n250 AUTH PLAIN XOAUTH2",
                "AUTH" => "235 welcome",
                "STARTTLS" => "220 go ahead",
                "QUIT" => "221 bye",
                "RCPT" => {
                    recipient = line.split(['<', '>']).nth(1).unwrap().to_owned();
                    "250 ok"
                }
                "DATA" => self.take_mail(&mut stream, &recipient, encrypted)?,
                _ => "250 ok",
            };
            stream.get_mut().write_all(format!("{answer}\r\n").as_bytes())?;
            if matches!(verb, "STARTTLS" | "QUIT") || (verb == "DATA" && mood == Mood::Curt) {
                return Ok(verb == "STARTTLS");
            }
        }
    }

    fn take_mail(
        &self,
        stream: &mut BufReader<impl Read + Write>,
        recipient: &str,
        encrypted: bool,
    ) -> io::Result<&'static str> {
        stream.get_mut().write_all(b"354 go ahead\r\n")?;
        let mut data = String::new();
        while !data.ends_with("\r\n.\r\n") {
            data += &read_line(stream)?;
        }
        let mail = mail_parser::MessageParser::new().parse(&data).unwrap();
        let mut state = self.state.lock().unwrap();
        let accepted = state.mood != Mood::Refusing;
        state.received.push(Received {
            recipient: recipient.to_owned(),
            message_id: mail.message_id().unwrap().to_owned(),
            subject: mail.subject().unwrap().to_owned(),
            body: mail.body_text(0).unwrap().into_owned(),
            headers: data.split("\r\n\r\n").next().unwrap().replace("\r\n ", " ").replace("\r\n\t", " "),
            accepted,
            encrypted,
        });
        drop(state);
        while self.mood() == Mood::Slow {
            thread::sleep(Duration::from_millis(10));
        }
        Ok(if accepted { "250 taken" } else { "451 try again later" })
    }
}

fn read_line(stream: &mut impl BufRead) -> io::Result<String> {
    let mut line = String::new();
    match stream.read_line(&mut line)? {
        0 => Err(io::ErrorKind::UnexpectedEof.into()),
        _ => Ok(line),
    }
}
