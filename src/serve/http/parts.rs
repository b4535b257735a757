//! A multipart body, streamed to disk.

use std::{fs::File, io, mem, path::PathBuf};

use actix_multipart::{Field, Multipart};
use actix_web::http::header::ContentDisposition;

use super::Request;
use crate::{
    platform::{
        error::{At, Error, Result},
        fields::Fields,
        secret,
    },
    rules::claims::DocumentKind,
    storage::vault::{Contents, Incoming},
    values::Line,
    workflow::claims::documents::Upload,
};

pub const MOST_FILES: usize = 50;
const MOST_PARTS: usize = 1200;
const MOST_FIELD_BYTES: usize = 32 << 10;
const MOST_TEXT_BYTES: usize = 1 << 20;
/// How much of a file is gathered before it is hashed and written.
const SLICE: usize = 1 << 20;

/// The text fields and the files. The files last as long as the request, unless an action keeps them.
#[derive(Clone, Default)]
pub struct Parts {
    pub fields: Fields,
    pub files: Vec<FilePart>,
    text_bytes: usize,
}

#[derive(Clone)]
pub struct FilePart {
    pub field: String,
    pub name: Line,
    pub contents: Contents,
    path: PathBuf,
    /// The `kind` field last seen before this file.
    kind: Option<String>,
}

impl FilePart {
    pub fn open(&self) -> io::Result<File> {
        File::open(&self.path)
    }
}

impl Parts {
    pub async fn receive(request: &mut Request) -> Result<Self> {
        let payload = request.payload.take();
        let mut multipart = Multipart::new(request.http.headers(), payload);
        let mut parts = Self::default();
        for _ in 0..MOST_PARTS {
            let Some(mut part) = request.patience.next(&mut multipart).await? else {
                return request.note_arrival().map(|()| parts);
            };
            let field = part.name().unwrap_or_default().to_owned();
            match part.content_disposition().and_then(file_name) {
                Some(name) => parts.take_file(request, field, &name, &mut part).await?,
                None => parts.take_text(request, field, &mut part).await?,
            }
        }
        Err(Error::TooLarge(format!("The request has more than {MOST_PARTS} parts.")))
    }

    async fn take_text(&mut self, request: &mut Request, field: String, part: &mut Field) -> Result<()> {
        let mut bytes = Vec::new();
        while let Some(chunk) = request.patience.next_chunk(part).await? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > MOST_FIELD_BYTES {
                let message = "A text field is larger than 32 KB. Send a file as a part with a file name.";
                return Err(Error::TooLarge(message.into()));
            }
        }
        self.text_bytes += field.len() + bytes.len();
        if self.text_bytes > MOST_TEXT_BYTES {
            return Err(Error::TooLarge("The text fields together are larger than the limit of 1 MB.".into()));
        }
        self.fields.push(field, String::from_utf8_lossy(&bytes));
        Ok(())
    }

    async fn take_file(&mut self, request: &mut Request, field: String, name: &str, part: &mut Field) -> Result<()> {
        let (mut incoming, mut slice, mut bytes) = (request.app.vault.receive()?, Vec::new(), 0);
        while let Some(chunk) = request.patience.next_chunk(part).await? {
            bytes += chunk.len() as u64;
            if self.files.len() == MOST_FILES {
                return Err(Error::TooLarge(format!("Send at most {MOST_FILES} files at once. Nothing was stored.")));
            } else if bytes > request.app.settings.max_file_bytes() {
                let most = request.app.settings.max_file_mb;
                let message = format!("“{name}” is larger than the limit of {most} MB a file. Nothing was stored.");
                return Err(Error::TooLarge(message));
            }
            slice.extend_from_slice(&chunk);
            if slice.len() >= SLICE {
                incoming = write_slice(request, incoming, mem::take(&mut slice)).await?;
            }
        }
        match (bytes, name) {
            // What a browser sends for a file input that was left alone.
            (0, "") => return Ok(()),
            (0, _) => return Err(Error::invalid(field, format!("“{name}” is empty"))),
            _ => {}
        }
        let name = if name.is_empty() { "document" } else { name }.parse().at(&field)?;
        let staged = request.block(move |_, _| Ok(incoming.append(&slice).and_then(|()| incoming.finish())?)).await?;
        let kind = self.fields.values("kind").last().cloned();
        self.files.push(FilePart { field, name, contents: staged.contents.clone(), path: staged.path().into(), kind });
        request.files.push(staged);
        Ok(())
    }

    /// Tells a repeat of this request from a different one, whatever boundary each used.
    pub fn fingerprint(&self) -> String {
        let files: Vec<_> = self.files.iter().map(|part| (&part.name, &part.contents.sha256)).collect();
        secret::digest(format!("{} {files:?}", self.fields.encode()))
    }

    /// Takes the parts named `file`. Each has the `kind` before it or, with none before, the first one after.
    pub fn take_uploads(&mut self) -> Result<Vec<Upload>> {
        let first_kind = self.fields.values("kind").first();
        let uploads =
            self.files.extract_if(.., |part| part.field == "file").map(|FilePart { name, contents, kind, .. }| {
                let kind = kind
                    .as_ref()
                    .or(first_kind)
                    .ok_or_else(|| Error::invalid("kind", "say what kind of document this is"))?;
                Ok(Upload { kind: kind.parse::<DocumentKind>().at("kind")?, name, contents })
            });
        uploads.collect()
    }
}

async fn write_slice(request: &Request, mut incoming: Incoming, slice: Vec<u8>) -> Result<Incoming> {
    let write = move || incoming.append(&slice).and_then(|()| incoming.flush()).map(|()| incoming);
    request.block(|app, _| Ok(app.in_background(write)?)).await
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
