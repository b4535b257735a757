//! A claim's documents, read in the page one after another, beside the figures that they should bear out.

mod beside;
pub mod ledger;
mod marks;
mod sheet;

use actix_web::{
    http::{
        StatusCode,
        header::{CONTENT_SECURITY_POLICY, HeaderValue},
    },
    web::{ServiceConfig, get},
};
use anyhow::Context as _;
use askama::Template;

use self::{
    beside::{Beside, Figures},
    sheet::Sheet,
};
use super::frame::{Context, Shown, Visit};
use crate::{
    platform::error::{Error, Result},
    rules::{
        claims::{Claim, ClaimKind, Document, DocumentId},
        costs::filed::CostFiling,
        disputes::Dispute,
        exceptional::case::Case,
        rmr::RmrFiling,
    },
    serve::http::CONTENT_POLICY,
    values::Labelled,
    workflow::claims::{
        self,
        reading::{self, Picture, Unreadable},
    },
};

pub fn routes(config: &mut ServiceConfig) {
    config
        .route("/cases/{id}/read", get().to(read::<Case>))
        .route("/filings/{id}/read", get().to(read::<CostFiling>))
        .route("/disputes/{id}/read", get().to(read::<Dispute>))
        .route("/rmr-filings/{id}/read", get().to(read::<RmrFiling>));
}

enum Content {
    Pdf,
    Image,
    Sheet(Sheet),
    Unreadable(Unreadable),
}

#[derive(Template)]
#[template(path = "reader/read.html")]
struct Page<'a> {
    cx: &'a Context,
    claim: &'a dyn Claim,
    /// Of the document among the claim's.
    index: usize,
    shown: Option<(&'a Document, Content)>,
    figures: Figures,
}

impl Page<'_> {
    fn previous(&self) -> Option<&Document> {
        self.claim.documents.get(self.index.checked_sub(1)?)
    }

    fn next(&self) -> Option<&Document> {
        self.claim.documents.get(self.index + 1)
    }

    fn may_decide(&self) -> bool {
        self.cx.may_validate() && self.claim.kind == ClaimKind::Case && self.claim.ending().is_none()
    }
}

async fn read<C: Beside>(visit: Visit) -> Shown {
    let shown = async {
        let number = visit.id()?;
        let (claim, figures) = visit
            .read(move |tx| {
                let claim: C = claims::get(tx, number)?;
                claim.figures(tx).map(|figures| (claim, figures))
            })
            .await?;
        draw(&visit, Box::new(claim), figures).await
    };
    visit.reply(shown.await).await
}

async fn draw(visit: &Visit, claim: Box<dyn Claim + Send>, figures: Figures) -> Result<Shown> {
    let index = match visit.query.optional::<DocumentId>("document")? {
        Some(id) => claim.documents.iter().position(|it| it.id == id).ok_or(Error::NotFound("document"))?,
        None => 0,
    };
    let content = match claim.documents.get(index) {
        Some(document) => Some(content(visit, document.id, &figures).await?),
        None => None,
    };
    let page = visit.draw(StatusCode::OK, visit.cx.clone(), move |_, cx| {
        cx.render(Page { cx, claim: &*claim, index, shown: claim.documents.get(index).zip(content), figures })
    });
    // No other page may frame anything, and only a PDF lets itself be framed.
    let policy = HeaderValue::try_from(format!("{CONTENT_POLICY}; frame-src 'self'")).context("a malformed policy")?;
    let mut page = page.await?;
    page.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
    Ok(page)
}

async fn content(visit: &Visit, id: DocumentId, figures: &Figures) -> Result<Content> {
    match visit.block(move |app, actor| reading::identify(app, actor, id)).await? {
        Some(Picture::Pdf) => return Ok(Content::Pdf),
        Some(_) => return Ok(Content::Image),
        None => {}
    }
    let (sheet, row) = (visit.query.optional("sheet")?.unwrap_or(0), visit.query.optional("row")?.unwrap_or(0));
    let (left_out, turn) = (figures.left_out.clone(), visit.gates.previews.enter().await?);
    let read = visit.block(move |app, actor| {
        let _turn = turn;
        Ok(match reading::text(app, actor, id)? {
            Ok(preview) => Content::Sheet(Sheet::new(id, &preview, (sheet, row), &left_out)),
            Err(why) => Content::Unreadable(why),
        })
    });
    read.await
}
