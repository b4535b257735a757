//! What the demo suggests that each role try first.

use askama::{Template, filters::HtmlSafe};

use crate::{rules::accounts::access::Role, serve::web::frame::Context};

pub struct Task {
    /// What the role is for.
    pub duty: &'static str,
    pub suggestion: &'static str,
    path: &'static str,
}

impl Task {
    pub fn of(role: Role, in_house: bool) -> Self {
        let (duty, suggestion, path) = match (role, in_house) {
            (Role::QseUser, false) => (
                "Submits prices and sends the evidence.",
                "Submit a gas price for an open hour, and see the cap that it gives.",
                "/submit",
            ),
            (Role::QseUser, true) => (
                "Records prices, gathers the evidence and notes ERCOT's answers.",
                "Record a gas price, and see the cap and the deadlines that follow.",
                "/submit",
            ),
            (Role::QseOfficer, _) => (
                "Attests to the prices, and can do all that a user can.",
                "Check the evidence of the cases that are ready, and attest to them together.",
                "/cases/selection?all=yes&ready=true",
            ),
            (Role::Validator, _) => (
                "Works the queue, asks questions and decides.",
                "Open a filed case, read its findings and decide it.",
                "/cases?state=filed",
            ),
            (Role::Admin, _) => (
                "Keeps users, Resources and fuel prices.",
                "Correct a recent day's gas index, and see what that would change.",
                "/fuel-prices",
            ),
            (Role::Monitor, _) => (
                "Reads everything, and changes nothing.",
                "Find the day on which prices rose furthest above the index.",
                "/dashboard",
            ),
            (Role::ResourceEntity, _) => (
                "Owns a plant, and files its costs in the QSE's place.",
                "Look over the cost filings of your plant.",
                "/filings",
            ),
        };
        Self { duty, suggestion, path }
    }
}

/// The visitor's task, for the demo's home page. Anywhere else, nothing.
#[derive(Template)]
#[template(path = "accounts/first_task.html")]
pub struct FirstTask<'a> {
    cx: &'a Context,
}

impl HtmlSafe for FirstTask<'_> {}

impl<'a> FirstTask<'a> {
    pub fn new(cx: &'a Context) -> Self {
        Self { cx }
    }

    fn task(&self) -> Option<Task> {
        self.cx.user().filter(|_| self.cx.demo).map(|user| Task::of(user.role, self.cx.in_house))
    }
}
