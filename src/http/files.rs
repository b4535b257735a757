//! Files in and out, streamed.

use std::{
    io::{self, BufWriter},
    sync::Arc,
};

use actix_multipart::{Field, Multipart};
use actix_web::{
    HttpResponse, HttpResponseBuilder,
    body::SizedStream,
    http::header::{Charset, ContentDisposition, DispositionParam, DispositionType, ExtendedValue},
    web::Bytes,
};
use futures_util::stream;
use tokio::sync::mpsc;
use tokio_util::io::ReaderStream;

use super::{Fields, Request, request::next_in_time};
use crate::{
    dossier::Dossier,
    error::{At, Error, Result},
    rules::{Line, case::DocumentKind},
    secret,
    vault::Staged,
    workflow::case::upload::{self, Upload},
};

pub const MOST_FILES: usize = 20;
const MOST_PARTS: usize = 1200;
const MOST_FIELD_BYTES: usize = 32 << 10;

/// A multipart body: its text fields, and its files waiting in the vault.
#[derive(Default)]
pub struct Parts {
    pub fields: Fields,
    pub files: Vec<FilePart>,
}

pub struct FilePart {
    pub field: String,
    pub name: Line,
    pub file: Staged,
    /// The `kind` field last seen before this file.
    kind: Option<String>,
}

impl Parts {
    /// On any error, the files received so far are removed.
    pub async fn receive(request: &mut Request) -> Result<Self> {
        let payload = request.take_payload();
        let mut multipart = Multipart::new(request.http.headers(), payload);
        let mut parts = Self::default();
        for _ in 0..MOST_PARTS {
            let Some(field) = next_in_time(&mut multipart).await? else { return Ok(parts) };
            parts.take(request, field).await?;
        }
        Err(Error::TooLarge(format!("The request has more than {MOST_PARTS} parts.")))
    }

    async fn take(&mut self, request: &Request, mut part: Field) -> Result<()> {
        let field = part.name().unwrap_or_default().to_owned();
        let Some(name) = part.content_disposition().and_then(file_name) else {
            self.fields.push(field, text(&mut part).await?);
            return Ok(());
        };
        let mut incoming = request.app.vault.receive()?;
        while let Some(chunk) = next_in_time(&mut part).await? {
            if incoming.bytes + chunk.len() as u64 > request.app.settings.max_file_bytes() {
                let most = request.app.settings.max_file_mb;
                return Err(Error::TooLarge(format!(
                    "“{name}” is larger than the limit of {most} MB a file. Nothing was stored."
                )));
            }
            incoming.append(&chunk).await?;
        }
        match (incoming.bytes, name.is_empty()) {
            // What a browser sends for a file input that was left alone.
            (0, true) => Ok(()),
            (0, false) => Err(Error::invalid(field, format!("“{name}” is empty"))),
            _ if self.files.len() == MOST_FILES => {
                Err(Error::TooLarge(format!("Send at most {MOST_FILES} files at once. Nothing was stored.")))
            }
            (_, unnamed) => {
                let name = if unnamed { "document" } else { &name }.parse().at(&field)?;
                let kind = self.fields.values("kind").last().cloned();
                self.files.push(FilePart { field, name, file: incoming.finish().await?, kind });
                Ok(())
            }
        }
    }

    /// Tells a repeat of this request from a different one, whatever boundary each used.
    pub fn fingerprint(&self) -> String {
        let files: Vec<_> = self.files.iter().map(|part| (&part.name, &part.file.sha256)).collect();
        secret::digest(format!("{} {files:?}", self.fields.encode()))
    }

    /// Takes the parts named `file`. Each has the `kind` before it or, with none before, the first one after.
    pub fn take_uploads(&mut self) -> Result<Vec<Upload>> {
        let first_kind = self.fields.values("kind").first();
        let uploads =
            self.files.extract_if(.., |part| part.field == "file").map(|FilePart { name, file, kind, .. }| {
                let kind = kind
                    .as_ref()
                    .or(first_kind)
                    .ok_or_else(|| Error::invalid("kind", "say what kind of document this is"))?;
                Ok(Upload { kind: kind.parse::<DocumentKind>().at("kind")?, name, file })
            });
        uploads.collect()
    }
}

async fn text(part: &mut Field) -> Result<String> {
    let mut bytes = Vec::new();
    while let Some(chunk) = next_in_time(part).await? {
        bytes.extend_from_slice(&chunk);
        if bytes.len() > MOST_FIELD_BYTES {
            return Err(Error::TooLarge(
                "A text field is larger than 32 KB. Send a file as a part with a file name.".into(),
            ));
        }
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// The sender's name for a file, without its folders or characters that could disguise it. It never names a path here.
fn file_name(disposition: &ContentDisposition) -> Option<String> {
    let extended = disposition.get_filename_ext().map(|name| String::from_utf8_lossy(&name.value));
    let given = extended.or(disposition.get_filename().map(Into::into))?;
    let disguises = |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let kept: Vec<char> = given.rsplit(['/', '\\']).next()?.trim().chars().filter(|&c| !disguises(c)).collect();
    // The end holds the extension, so a long name loses its start.
    Some(kept.rchunks(200).next().unwrap_or_default().iter().collect())
}

/// A reply that a browser saves and never shows.
pub fn attachment(name: &str, content_type: &str) -> HttpResponseBuilder {
    let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && !" ._-()".contains(c), "_");
    let exact = ExtendedValue { charset: Charset::Ext("UTF-8".into()), language_tag: None, value: name.into() };
    let parameters = vec![DispositionParam::Filename(plain), DispositionParam::FilenameExt(exact)];
    let mut reply = HttpResponse::Ok();
    reply
        .content_type(content_type)
        .insert_header(ContentDisposition { disposition: DispositionType::Attachment, parameters });
    reply
}

/// The document that the request's path names.
pub async fn document(request: &Request) -> Result<HttpResponse> {
    let id = request.id()?;
    let (document, file) = request.write(move |tx| upload::download(tx, id)).await?;
    let stream = ReaderStream::with_capacity(tokio::fs::File::from_std(file), 1 << 16);
    Ok(attachment(&document.name, "application/octet-stream")
        .body(SizedStream::new(document.bytes.cast_unsigned(), stream)))
}

/// The dossier of the case in the path, or of each `case` in the query.
pub async fn dossier(request: &Request) -> Result<HttpResponse> {
    let ids: Vec<_> =
        if request.http.match_info().get("id").is_some() { vec![request.id()?] } else { request.query.all("case")? };
    let dossier = request.write(move |tx| Dossier::gather(tx, &ids)).await?;
    let (name, app) = (dossier.file_name(), Arc::clone(&request.app));
    // The channel is short, so a slow reader slows the writer and memory stays flat.
    let (sender, mut receiver) = mpsc::channel(4);
    tokio::task::spawn_blocking(move || {
        if let Err(error) = dossier.write(&app.vault, BufWriter::with_capacity(1 << 16, Pipe(sender.clone()))) {
            // Cuts the connection, so that half a dossier never passes for a whole one.
            if sender.blocking_send(Err(io::Error::other("the dossier could not be finished"))).is_ok() {
                tracing::error!("{error:#}");
            }
        }
    });
    Ok(attachment(&name, "application/zip").streaming(stream::poll_fn(move |context| receiver.poll_recv(context))))
}

/// Hands what blocking code writes to a streamed reply.
struct Pipe(mpsc::Sender<io::Result<Bytes>>);

impl io::Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.blocking_send(Ok(Bytes::copy_from_slice(bytes))).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
