//! The administrator's pages for users.

use askama::Template;

use crate::{
    platform::error::Result,
    rules::accounts::access::{Permission, Role, User},
    serve::web::frame::{Context, Done, Html},
    storage::{accounts::secrets::Credential, market::registry::Qse},
    values::Labelled,
    workflow::{
        accounts::{
            credentials, second_factor,
            users::{self, Amendment, Invitation},
        },
        action::Tx,
        market::registry,
    },
};

#[derive(Template)]
#[template(path = "accounts/users.html")]
struct List<'a> {
    cx: &'a Context,
    users: Vec<User>,
    need_second_factor: Vec<Role>,
    qses: Vec<Qse>,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    cx.render(List {
        cx,
        users: users::list(tx)?,
        need_second_factor: second_factor::required_roles(tx)?,
        qses: registry::qses(tx)?,
    })
}

pub fn invite(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let form = &cx.form;
    let invitation = Invitation {
        email: form.required("email")?,
        name: form.optional("name")?,
        role: form.required("role")?,
        qse: form.optional("qse")?,
    };
    let email = users::invite(tx, invitation)?.email;
    let message = if tx.app.settings.smtp_url.is_some() || tx.app.settings.sandbox {
        format!("An invitation is on its way to {email}.")
    } else {
        format!("{email} is added, but no mail server is set. For their link, run: fuelcase user link {email}")
    };
    Ok(Done::new("/users", message))
}

#[derive(Template)]
#[template(path = "accounts/user.html")]
struct One<'a> {
    cx: &'a Context,
    user: User,
    has_second_factor: bool,
    credentials: Vec<Credential>,
    qses: Vec<Qse>,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.actor.require(Permission::Administer)?;
    let user = users::get(tx, cx.param("id")?)?;
    cx.render(One {
        cx,
        has_second_factor: second_factor::is_on(tx, &user)?,
        credentials: credentials::list(tx, user.id)?,
        user,
        qses: registry::qses(tx)?,
    })
}

fn back(cx: &Context, message: &str) -> Done {
    Done::new(format!("/users/{}", cx.params.text("id")), message)
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let form = &cx.form;
    let amendment = Amendment {
        name: form.required("name")?,
        role: form.required("role")?,
        qse: form.optional("qse")?,
        active: form.required("active")?,
    };
    users::amend(tx, cx.param("id")?, amendment).map(|_| back(cx, "Saved."))
}

pub fn invite_again(tx: &mut Tx, cx: &Context) -> Result<Done> {
    users::send_invitation(tx, cx.param("id")?).map(|_| back(cx, "A new link is on its way."))
}

pub fn revoke(tx: &mut Tx, cx: &Context) -> Result<Done> {
    credentials::revoke(tx, cx.param("id")?, cx.form.text("credential")).map(|()| back(cx, "Revoked."))
}

pub fn require_second_factor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let roles: Vec<_> = cx.form.all("required_of")?;
    second_factor::require_of(tx, &roles).map(|()| Done::new("/users", "Saved."))
}

pub fn reset_second_factor(tx: &mut Tx, cx: &Context) -> Result<Done> {
    second_factor::reset(tx, cx.param("id")?)
        .map(|()| back(cx, "The second factor is removed, and the user is signed out."))
}
