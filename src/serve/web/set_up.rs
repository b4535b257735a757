//! The steps from an empty installation to a right cap, and what is wrong with the cap while each is missing.

use actix_web::web::ServiceConfig;
use askama::{Template, filters::HtmlSafe};
use itertools::Itertools;

use super::frame::{Context, Done, Html, action, page};
use crate::{
    platform::error::Result,
    values::{Labelled, ResourceName, counted},
    workflow::{
        action::Tx,
        operations::set_up::{self, Progress, Sample},
    },
};

const MOST_NAMED: usize = 3;

pub fn routes(config: &mut ServiceConfig) {
    config.route("/set-up", page(show)).route("/set-up/finish", action(finish, show));
}

struct Step {
    title: &'static str,
    /// `None` where the visitor can do nothing about it.
    path: Option<String>,
    is_done: bool,
    note: String,
}

impl Step {
    /// `standing` says how it was done, or else what is wrong until it is.
    fn new(title: &'static str, path: &str, standing: Result<String, String>) -> Self {
        let is_done = standing.is_ok();
        Self { title, path: Some(path.to_owned()), is_done, note: standing.unwrap_or_else(|wrong| wrong) }
    }

    fn for_administrators(self, cx: &Context) -> Self {
        Self { path: self.path.filter(|_| cx.may_administer()), ..self }
    }
}

/// The list, or nothing.
#[derive(Template)]
#[template(path = "operations/set_up_list.html")]
pub struct SetUpList<'a> {
    cx: &'a Context,
    steps: Vec<Step>,
    /// The last step, which only a person can tick.
    cap: Option<Step>,
    is_finished: bool,
}

impl HtmlSafe for SetUpList<'_> {}

impl<'a> SetUpList<'a> {
    /// For those who enter the market's data, until one of them puts it away.
    pub fn for_home(tx: &mut Tx, cx: &'a Context) -> Result<Self> {
        if !cx.may_maintain() || cx.demo || set_up::is_finished(tx)? {
            return Ok(Self { cx, steps: Vec::new(), cap: None, is_finished: true });
        }
        Self::new(tx, cx)
    }

    fn new(tx: &mut Tx, cx: &'a Context) -> Result<Self> {
        let it = set_up::progress(tx)?;
        let mut steps = Vec::from_iter((!cx.in_house).then(|| qse(&it)));
        steps.extend([resources(&it), costs(&it), factors(&it), prices(&it), rulebook(&it)]);
        let cap = Some(cap(&it, steps.iter().all(|step| step.is_done)));
        steps.extend([users(&it), mail(&it)].map(|step| step.for_administrators(cx)));
        Ok(Self { cx, steps, cap, is_finished: set_up::is_finished(tx)? })
    }
}

fn either(is_done: bool, done: impl Into<String>, wrong: impl Into<String>) -> Result<String, String> {
    if is_done { Ok(done.into()) } else { Err(wrong.into()) }
}

fn named(resources: &[ResourceName]) -> String {
    let first = resources.iter().take(MOST_NAMED).join(", ");
    match resources.len().saturating_sub(MOST_NAMED) {
        0 => first,
        more => format!("{first} and {more} more"),
    }
}

fn page_of(resources: &[ResourceName], ending: &str) -> String {
    resources.first().map_or_else(|| "/resources".to_owned(), |name| format!("/resources/{name}{ending}"))
}

fn qse(it: &Progress) -> Step {
    Step::new("Register a QSE", "/qses", either(it.has_qse, "", "Each Resource is represented by one."))
}

fn resources(it: &Progress) -> Step {
    let wrong = "A cap is a Resource's, so there is none yet.";
    let standing = either(it.resources > 0, format!("{} registered.", counted(it.resources, "Resource")), wrong);
    Step::new("Register the Resources", "/resources", standing)
}

fn costs(it: &Progress) -> Step {
    let lacking = &it.without_costs;
    let whose = if lacking.is_empty() { "a Resource".to_owned() } else { named(lacking) };
    let wrong = format!(
        "With none in effect today, the cap of {whose} is the generic one: maybe too low, if ERCOT has approved any."
    );
    let standing = either(it.resources > 0 && lacking.is_empty(), "", wrong);
    Step::new("Enter the approved verifiable costs", &page_of(lacking, "/costs"), standing)
}

fn factors(it: &Progress) -> Step {
    let title = "Enter the capacity factors";
    let Some(lacking) = &it.without_factor else {
        return Step::new(title, "/capacity-factors", Ok("This rulebook uses none today.".to_owned()));
    };
    let whose = if lacking.is_empty() { "a Resource with costs".to_owned() } else { named(lacking) };
    let wrong = format!(
        "With none for {} or earlier, the cap of {whose} takes the lowest multiplier, and may be too low.",
        it.day.month().long()
    );
    let is_done = it.resources > it.without_costs.len() && lacking.is_empty();
    Step::new(title, &page_of(lacking, ""), either(is_done, "", wrong))
}

fn prices(it: &Progress) -> Step {
    let standing = match (&it.fip, &it.sample) {
        (None, _) => {
            Err("Without a Fuel Index Price (FIP) for today or earlier, there is no cap and no price is taken."
                .to_owned())
        }
        (_, Some(Sample { cap: Err(missing), .. })) => Err(missing.to_string()),
        (Some(fip), _) => either(
            !it.is_fip_stale,
            format!("Today's Fuel Index Price is ${}/MMBtu. Each day needs its own.", fip.price),
            format!("Today's caps rest on the old Fuel Index Price of {}.", fip.day.long()),
        ),
    };
    Step::new("Enter the index prices", "/fuel-prices", standing)
}

fn rulebook(it: &Progress) -> Step {
    let wrong = "The default, nprr847, keeps a multiplier that ERCOT has since dropped, so a cap of today may be too \
        high. In the settings, set rulebook to current, or to nprr847 to keep it.";
    let standing = either(it.is_rulebook_chosen, format!("In force: {}.", it.rulebook), wrong);
    Step::new("Choose the rulebook", "/rules", standing)
}

fn users(it: &Progress) -> Step {
    let roles = it.missing_roles.iter().map(Labelled::label).join(" and no ");
    let wrong = format!("With no {roles}, no case can be finished. An administrator invites them.");
    Step::new("Invite the users", "/users", either(it.missing_roles.is_empty(), "", wrong))
}

fn mail(it: &Progress) -> Step {
    let wrong = "Nobody is reminded of a deadline by mail until smtp_url is in the settings.";
    Step::new("Name a mail server", "/mail", either(it.sends_mail, "", wrong))
}

/// It counts as done once there is a cap to look at.
fn cap(it: &Progress, has_inputs: bool) -> Step {
    let title = "Check a cap";
    let Some(Sample { resource, cap: Ok(cap) }) = &it.sample else {
        return Step { title, path: None, is_done: false, note: "There is none to look at yet.".to_owned() };
    };
    let advice = if has_inputs { "Compare its working with ERCOT's." } else { "It may be wrong while a step is left." };
    let note = format!("{resource} is capped at ${cap}/MWh today, at full output on the index price. {advice}");
    Step::new(title, &format!("/resources/{resource}/caps/{}", it.day), Ok(note))
}

#[derive(Template)]
#[template(path = "operations/set_up.html")]
struct Page<'a> {
    cx: &'a Context,
    list: SetUpList<'a>,
}

fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(Page { cx, list: SetUpList::new(tx, cx)? })
}

fn finish(tx: &mut Tx, _: &Context) -> Result<Done> {
    set_up::finish(tx).map(|()| Done::new("/", "The list is put away. You can still open it under Reference."))
}
