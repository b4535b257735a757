//! Reading a document in the page. Its bytes say what it is: a name, or a type sent with it, can lie.

use std::io::{Cursor, Read};

use super::documents::{self, Opened};
use crate::{
    platform::error::{Error, Result},
    rules::{accounts::access::Actor, claims::DocumentId},
    sheet::{MOST_MB, Preview},
    storage::vault,
    workflow::action::App,
};

/// Enough to tell every [`Picture`].
const START_BYTES: usize = 16;

/// What a browser is trusted to draw by itself. HTML and SVG can carry script, so they are never among these.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Picture {
    Pdf,
    Png,
    Jpeg,
    Gif,
    WebP,
}

impl Picture {
    fn of(start: &[u8]) -> Option<Self> {
        Some(match start {
            _ if start.trim_ascii_start().starts_with(b"%PDF-") => Self::Pdf,
            _ if start.starts_with(b"\x89PNG\r\n\x1a\n") => Self::Png,
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [b'G', b'I', b'F', b'8', b'7' | b'9', b'a', ..] => Self::Gif,
            [b'R', b'I', b'F', b'F', _, _, _, _, b'W', b'E', b'B', b'P', ..] => Self::WebP,
            _ => return None,
        })
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Pdf => "application/pdf",
            Self::Png => "image/png",
            Self::Jpeg => "image/jpeg",
            Self::Gif => "image/gif",
            Self::WebP => "image/webp",
        }
    }
}

/// Which picture the document is, if it is one. That shows nothing of it, and is not recorded.
pub fn identify(app: &App, actor: &Actor, id: DocumentId) -> Result<Option<Picture>> {
    let (_, mut file) = documents::open(app, actor, id)?;
    Ok(Picture::of(&vault::next_chunk(&mut file, START_BYTES)?))
}

/// Opens a document that is a picture, and records who read it.
pub fn picture(app: &App, actor: &Actor, id: DocumentId) -> Result<(Picture, Opened)> {
    let (document, mut file) = documents::open(app, actor, id)?;
    let start = vault::next_chunk(&mut file, START_BYTES)?;
    let picture = Picture::of(&start)
        .ok_or_else(|| Error::conflict("not_a_picture", "This document is neither a PDF nor an image. Download it."))?;
    documents::record_reading(app, actor, "Read", &document)?;
    Ok((picture, (document, Box::new(Cursor::new(start).chain(file)))))
}

/// Why a document is not shown.
#[derive(Debug, Clone, Copy, thiserror::Error)]
pub enum Unreadable {
    #[error("It is too large to show here.")]
    TooLarge,
    #[error("It is not a PDF, an image, a sheet or text, or else it is damaged or has a password.")]
    Unknown,
}

/// A sheet's cells, or the lines of a text. Records who read it.
pub fn text(app: &App, actor: &Actor, id: DocumentId) -> Result<Result<Preview, Unreadable>> {
    let (document, mut file) = documents::open(app, actor, id)?;
    let Some(size) = usize::try_from(document.bytes).ok().filter(|&bytes| bytes <= MOST_MB << 20) else {
        return Ok(Err(Unreadable::TooLarge));
    };
    match Preview::read(&vault::next_chunk(&mut file, size)?) {
        Ok(preview) => documents::record_reading(app, actor, "Read", &document).map(|()| Ok(preview)),
        Err(Error::TooLarge(_)) => Ok(Err(Unreadable::TooLarge)),
        Err(_) => Ok(Err(Unreadable::Unknown)),
    }
}
