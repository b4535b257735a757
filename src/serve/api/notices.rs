//! Market Notices, their mailing list, and the public report.

use actix_web::http::StatusCode;
use serde::Serialize;
use serde_json::json;
use utoipa::ToSchema;

use super::frame::{
    call::{Call, Public, Reply},
    endpoint::{Endpoint, delete, get, post, put},
    parameters::parameter,
};
use crate::{
    exchange::exports,
    platform::error::{Error, Result},
    rules::{
        accounts::access::Permission,
        notices::{notice::Notice, report::ReportRow},
    },
    serve::http::files,
    storage::db::Page,
    values::{Email, Instant, schema},
    workflow::{
        action::Tx,
        notices::{self, mailing_list, reports},
    },
};

pub fn endpoints() -> Vec<Endpoint> {
    vec![
        get("/notices", list, "List Market Notices, newest first").public().pages::<Notice>(),
        post("/notices", issue, "Issue the draft notice now").needs(Permission::IssueNotices).gives::<Notice>(),
        get("/notices/draft", draft, "Read the notice that goes out next")
            .needs(Permission::IssueNotices)
            .gives::<DraftView>()
            .or(StatusCode::NOT_FOUND),
        get("/reports/{day}", report, "Count the Resources with submissions, by hour")
            .public()
            .query(&[parameter(
                "format",
                |_| json!(schema::one_of(["json", "csv", "xlsx"]).build()),
                "JSON unless given.",
            )])
            .lists::<ReportRow>()
            .gives_sheet(),
        get("/subscribers", subscribers, "List who gets notices by mail")
            .needs(Permission::Administer)
            .lists::<Email>(),
        put("/subscribers/{email}", subscribe, "Add a subscriber").needs(Permission::Administer).lists::<Email>(),
        delete("/subscribers/{email}", unsubscribe, "Remove a subscriber")
            .needs(Permission::Administer)
            .lists::<Email>(),
    ]
}

async fn list(call: Public) -> Reply {
    let call = call.unless_in_house().await?;
    let (cursor, size) = (call.query.optional("cursor")?, call.page_size()?);
    call.show(move |tx| notices::list(tx, cursor, size)).await
}

#[derive(Serialize, ToSchema)]
struct DraftView {
    #[serde(flatten)]
    notice: Notice,
    goes_out_at: Instant,
}

async fn draft(call: Call) -> Reply {
    call.show(|tx| {
        let draft = notices::draft(tx)?.ok_or(Error::NotFound("draft"))?;
        Ok(DraftView { notice: draft.notice, goes_out_at: draft.goes_out_at })
    })
    .await
}

async fn issue(call: Call) -> Reply {
    call.act(|tx| notices::issue(tx, None)).await
}

fn everyone(tx: &mut Tx) -> Result<Page<Email>> {
    mailing_list::subscribers(tx).map(Page::whole)
}

async fn subscribers(call: Call) -> Reply {
    call.show(everyone).await
}

async fn subscribe(call: Call) -> Reply {
    let email = call.param("email")?;
    call.act(move |tx| mailing_list::subscribe(tx, &email).and_then(|()| everyone(tx))).await
}

async fn unsubscribe(call: Call) -> Reply {
    let email = call.param("email")?;
    call.act(move |tx| mailing_list::unsubscribe(tx, &email).and_then(|()| everyone(tx))).await
}

async fn report(call: Public) -> Reply {
    let call = call.unless_in_house().await?;
    let day = call.param("day")?;
    if matches!(call.query.text("format"), "" | "json") {
        return call.show(move |tx| reports::of_day(tx, day).map(Page::whole)).await;
    }
    Ok(files::export(&call, move |tx, out| out.add(exports::report(tx, day)?)).await?)
}
