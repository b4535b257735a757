//! Files on their way out, streamed.

use std::{
    io::{self, BufWriter},
    sync::Arc,
    time::Instant,
};

use actix_web::{
    HttpResponse, HttpResponseBuilder,
    body::{MessageBody, SizedStream},
    http::header::{
        CONTENT_SECURITY_POLICY, Charset, ContentDisposition, DispositionParam, DispositionType, ExtendedValue,
    },
    web::{self, Bytes},
};
use futures_util::stream;
use tokio::sync::mpsc;

use super::Request;
use crate::{
    exchange::dossier::{Dossier, Kept, Purpose},
    platform::error::Result,
    rules::accounts::access::Actor,
    sheet::{Download, Export, FileFormat},
    storage::vault,
    workflow::{
        action::{App, Tx},
        claims::{
            documents,
            reading::{self, Picture},
        },
    },
};

const CHUNK: usize = 128 << 10;
/// Some browsers will not start their PDF viewer under `sandbox`. The viewer has an origin of its own in any case.
const PDF_POLICY: &str = "default-src 'none'; form-action 'none'; base-uri 'none'; frame-ancestors 'self'";
/// The style is the browser's own, which fits a lone image to its window.
const IMAGE_POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; frame-ancestors 'none'; sandbox";

/// A reply that a browser saves and never shows.
pub fn attachment(name: &str, content_type: &str) -> HttpResponseBuilder {
    named(DispositionType::Attachment, name, content_type)
}

fn named(disposition: DispositionType, name: &str, content_type: &str) -> HttpResponseBuilder {
    let plain = name.replace(|c: char| !c.is_ascii_alphanumeric() && !" ._-()".contains(c), "_");
    let exact = ExtendedValue { charset: Charset::Ext("UTF-8".into()), language_tag: None, value: name.into() };
    let parameters = vec![DispositionParam::Filename(plain), DispositionParam::FilenameExt(exact)];
    let mut reply = HttpResponse::Ok();
    reply.content_type(content_type).insert_header(ContentDisposition { disposition, parameters });
    reply
}

/// The document that the request's path names.
pub async fn document(request: &Request) -> Result<HttpResponse> {
    let id = request.id()?;
    let (document, file) = request.block(move |app, actor| documents::download(app, actor, id)).await?;
    let (name, bytes) = (document.name.to_string(), document.bytes.cast_unsigned());
    Ok(send(Download { name, content_type: "application/octet-stream", bytes, content: file }))
}

/// Like [`document`], for the browser to show. Only a [`Picture`] is ever sent so.
pub async fn picture(request: &Request) -> Result<HttpResponse> {
    let id = request.id()?;
    let (picture, (document, file)) = request.block(move |app, actor| reading::picture(app, actor, id)).await?;
    let policy = if picture == Picture::Pdf { PDF_POLICY } else { IMAGE_POLICY };
    Ok(named(DispositionType::Inline, &document.name, picture.media_type())
        .insert_header((CONTENT_SECURITY_POLICY, policy))
        .insert_header(("Cross-Origin-Resource-Policy", "same-origin"))
        .body(streamed(document.bytes.cast_unsigned(), file)))
}

/// The table that `fill` writes, in the request's `?format=`.
pub async fn export(
    request: &Request,
    fill: impl FnOnce(&mut Tx, &mut Export) -> Result<()> + Send + 'static,
) -> Result<HttpResponse> {
    let format = request.query.optional("format")?.unwrap_or(FileFormat::Csv);
    export_as(request, format, fill).await
}

pub async fn export_as(
    request: &Request,
    format: FileFormat,
    fill: impl FnOnce(&mut Tx, &mut Export) -> Result<()> + Send + 'static,
) -> Result<HttpResponse> {
    let turn = request.gates.exports.enter().await?;
    let write = move |app: &App, actor: &Actor| {
        let (mut out, _turn) = (Export::new(format, &app.settings.data_dir), turn);
        app.read(actor, |tx| fill(tx, &mut out))?;
        out.finish()
    };
    request.block(write).await.map(send)
}

pub fn send(Download { name, content_type, bytes, content }: Download) -> HttpResponse {
    attachment(&name, content_type).body(streamed(bytes, content))
}

fn streamed(bytes: u64, content: Box<dyn io::Read + Send>) -> impl MessageBody {
    let chunks = stream::try_unfold(content, async |mut file| {
        let read = web::block(move || vault::next_chunk(&mut file, CHUNK).map(|chunk| (Bytes::from(chunk), file)));
        let (chunk, file) = read.await.map_err(io::Error::other)??;
        io::Result::Ok((!chunk.is_empty()).then_some((chunk, file)))
    });
    SizedStream::new(bytes, chunks)
}

/// The dossier of the claim in the path, or of each one that the query names after its kind.
pub async fn dossier<C: Kept>(request: &Request, purpose: Purpose) -> Result<HttpResponse> {
    let ids: Vec<_> = if request.http.match_info().get("id").is_some() {
        vec![request.id()?]
    } else {
        request.query.all(C::KIND.code())?
    };
    let turn = request.gates.dossiers.enter().await?;
    let dossier = request.write_at_once(move |tx| Dossier::gather::<C>(tx, &ids, purpose)).await?;
    let (name, app) = (dossier.file_name(), Arc::clone(&request.app));
    // The channel is short, so a slow reader slows the writer and memory stays flat.
    let (sender, mut receiver) = mpsc::channel(4);
    tokio::task::spawn_blocking(move || {
        let _turn = turn;
        let pipe = Pipe { app: &app, sender: &sender, resumed: Instant::now() };
        if let Err(error) = dossier.write(&app.vault, BufWriter::with_capacity(CHUNK, pipe)) {
            // Cuts the connection, so that half a dossier never passes for a whole one.
            if sender.blocking_send(Err(io::Error::other("the dossier could not be finished"))).is_ok() {
                tracing::error!("{error:#}");
            }
        }
    });
    Ok(attachment(&name, "application/zip").streaming(stream::poll_fn(move |context| receiver.poll_recv(context))))
}

/// Hands what blocking code writes to a streamed reply, at a pace that leaves room for actions.
struct Pipe<'a> {
    app: &'a App,
    sender: &'a mpsc::Sender<io::Result<Bytes>>,
    resumed: Instant,
}

impl io::Write for Pipe<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.app.rest(self.resumed.elapsed());
        self.sender.blocking_send(Ok(Bytes::copy_from_slice(bytes))).map_err(|_| io::ErrorKind::BrokenPipe)?;
        self.resumed = Instant::now();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
