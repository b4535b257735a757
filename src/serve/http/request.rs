//! A request, with the installation it is for and the actor behind it.

use std::{fmt::Display, mem, net::IpAddr, str::FromStr, sync::Arc};

use actix_web::{
    HttpRequest,
    dev::Payload,
    http::header,
    web::{Bytes, BytesMut, Data},
};
use anyhow::Context;

use super::{Gates, Pass, gates::SMALL_BODY, patience::Patience, worker::Worker};
use crate::{
    platform::{
        error::{Error, Result},
        fields::Fields,
        tls::ClientCertificate,
    },
    rules::accounts::{CredentialKind, access::Actor},
    storage::{db::Precedence, vault::Staged},
    values::Instant,
    workflow::{
        accounts::credentials,
        action::{App, Tx},
        claims::documents,
    },
};

pub struct Request {
    pub http: HttpRequest,
    pub app: Arc<App>,
    pub actor: Actor,
    /// Whether the actor came with a token that may change nothing.
    pub is_read_only: bool,
    pub query: Fields,
    pub gates: Data<Gates>,
    pub(super) payload: Payload,
    pub(super) patience: Patience,
    pub(super) files: Vec<Staged>,
    passes: Vec<Pass>,
    /// When the body's last byte arrived.
    received: Option<Instant>,
}

impl Request {
    /// A request from nobody, until its sender is identified.
    pub fn new(http: &HttpRequest, payload: &mut Payload) -> Result<Self> {
        let app = http.app_data::<Data<App>>().context("the server has no installation")?.clone().into_inner();
        let query = Fields::decode(http.query_string().as_bytes());
        Ok(Self {
            http: http.clone(),
            gates: http.app_data::<Data<Gates>>().context("the server has no gates")?.clone(),
            patience: Patience::new(app.settings.patience()),
            files: Vec::new(),
            passes: Vec::new(),
            app,
            actor: Actor::Nobody,
            is_read_only: false,
            query,
            payload: Payload::take(payload),
            received: None,
        })
    }

    async fn identify(&mut self, kind: CredentialKind, secret: impl AsRef<[u8]> + Send + 'static) -> Result<()> {
        (self.actor, self.is_read_only) =
            self.block(move |app, _| credentials::look_up(app, kind, secret.as_ref())).await?;
        Ok(())
    }

    /// Finds the user behind a program: by its API token if it sends one, or else by its certificate.
    pub async fn authenticate(&mut self) -> Result<()> {
        let authorization = self.header(header::AUTHORIZATION).and_then(|value| value.split_once(' '));
        if let Some((_, token)) = authorization.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) {
            self.identify(CredentialKind::Token, token.trim().to_owned()).await?;
        } else if let Some(ClientCertificate(der)) = self.certificate() {
            self.identify(CredentialKind::Certificate, der).await?;
        }
        self.actor.user().map(drop)
    }

    /// A browser presents its certificate whichever site made it call, so a call made by a page has none.
    pub fn certificate(&self) -> Option<ClientCertificate> {
        let by_a_page = self.http.headers().contains_key(header::ORIGIN)
            || self.header("Sec-Fetch-Site").is_some_and(|site| site != "none");
        self.http.conn_data().filter(|_| !by_a_page).cloned()
    }

    pub fn header(&self, name: impl header::AsHeaderName) -> Option<&str> {
        self.http.headers().get(name)?.to_str().ok()
    }

    /// A value in the path, such as a day.
    pub fn param<T: FromStr<Err: Display>>(&self, name: &str) -> Result<T> {
        self.http.match_info().get(name).unwrap_or_default().parse().map_err(|reason| Error::invalid(name, reason))
    }

    /// The `{id}` in the path. One that is malformed names nothing.
    pub fn id<T: FromStr<Err: Display>>(&self) -> Result<T> {
        self.param("id").map_err(|_| Error::NotFound("page"))
    }

    /// A proxy adds the address that it saw last. Whatever stands before that, the sender may have made up.
    pub fn peer(&self) -> String {
        let forwarded =
            self.http.headers().get_all("X-Forwarded-For").last().filter(|_| self.app.settings.behind_proxy);
        let forwarded =
            forwarded.and_then(|list| list.to_str().ok()?.rsplit(',').next()?.trim().parse::<IpAddr>().ok());
        let address = forwarded.or(self.http.peer_addr().map(|peer| peer.ip()));
        address.map_or_else(|| "an unknown address".to_owned(), |address| address.to_string())
    }

    pub async fn body(&mut self, most_mb: usize) -> Result<Bytes> {
        let too_large = || Error::TooLarge(format!("The request is larger than the limit of {most_mb} MB."));
        if self.header(header::CONTENT_LENGTH).and_then(|it| it.parse::<usize>().ok()) > Some(most_mb << 20) {
            return Err(too_large());
        }
        let mut body = BytesMut::new();
        while let Some(chunk) = self.patience.next_chunk(&mut self.payload).await? {
            let size = body.len() + chunk.len();
            if size > most_mb << 20 {
                return Err(too_large());
            } else if size > SMALL_BODY {
                // A stranger has no large form to send, and must not use up the room of those who do.
                self.actor.user()?;
                self.passes.push(self.gates.body_bytes(chunk.len())?);
            }
            body.extend_from_slice(&chunk);
        }
        self.note_arrival().map(|()| body.freeze())
    }

    pub(super) fn note_arrival(&mut self) -> Result<()> {
        self.received = Some(self.app.clock.now()?);
        Ok(())
    }

    /// Neither parsing a body nor waiting for a turn makes a request late.
    pub fn received(&self) -> Result<Instant> {
        self.received.map_or_else(|| self.app.clock.now(), Ok)
    }

    /// Runs blocking `work` off the thread that serves connections.
    pub async fn block<T: Send + 'static>(
        &self,
        work: impl FnOnce(&App, &Actor) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.worker().run(work).await
    }

    pub fn worker(&self) -> Worker {
        Worker { app: Arc::clone(&self.app), actor: self.actor.clone(), threads: self.gates.threads.clone() }
    }

    /// The turn to write, for an actor who may have to wait for an import.
    async fn queue(&self) -> Result<Option<Pass>> {
        match App::precedence_of(&self.actor) {
            Precedence::AtOnce => Ok(None),
            Precedence::AfterImports => self.gates.ercot.enter().await.map(Some),
        }
    }

    pub async fn read<T: Send + 'static>(&self, work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static) -> Result<T> {
        self.block(|app, actor| app.read(actor, work)).await
    }

    pub async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (received, _turn) = (self.received()?, self.queue().await?);
        self.block(move |app, actor| app.write_received(actor, received, work)).await
    }

    /// Like [`Self::write`], for `work` that no import can conflict with.
    pub async fn write_at_once<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Tx) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.block(|app, actor| app.write_at_once(actor, work)).await
    }

    /// Like [`Self::write`], for `work` that may make documents of the request's files.
    pub async fn write_with_files<T: Send + 'static>(
        &mut self,
        work: impl FnOnce(&mut Tx) -> Result<T> + Clone + Send + 'static,
    ) -> Result<T> {
        let (received, files, _turn) = (self.received()?, mem::take(&mut self.files), self.queue().await?);
        self.block(move |app, actor| documents::write_with(app, actor, received, files, work)).await
    }
}
