//! The administrator's pages for users.

use std::sync::mpsc;

use askama::{Template, filters::HtmlSafe};

use crate::{
    platform::{
        error::Result,
        gather::{All, gather},
    },
    rules::accounts::access::{Permission, Role, User, UserId},
    serve::web::frame::{Context, Done, Html, PageFn, Shown, Visit},
    storage::{accounts::secrets::Credential, market::registry::Qse},
    values::Labelled,
    workflow::{
        accounts::{
            credentials, factor_keys, second_factor, sign_on,
            users::{self, Amendment, Invitation, Invited},
        },
        action::Tx,
        market::registry,
    },
};

#[derive(Template)]
#[template(path = "accounts/users.html")]
struct List<'a> {
    cx: &'a Context,
    link: NewLink,
    users: Vec<User>,
    linked: Vec<UserId>,
    need_second_factor: Vec<Role>,
    key_warning: Option<String>,
    roles: Vec<Role>,
    qses: Vec<Qse>,
    sends_mail: bool,
}

pub fn list(tx: &mut Tx, cx: &Context) -> Html {
    let (cx, link) = NewLink::take(tx, cx);
    let users = users::list(tx)?;
    cx.render(List {
        cx: &cx,
        link,
        roles: roles(tx, &users),
        users,
        linked: sign_on::linked(tx)?,
        need_second_factor: second_factor::required_roles(tx)?,
        key_warning: factor_keys::warning(tx)?,
        qses: registry::qses(tx)?,
        sends_mail: tx.app.settings.sends_mail(),
    })
}

/// Those on offer, and any other that one of the `users` has.
fn roles(tx: &Tx, users: &[User]) -> Vec<Role> {
    let is_wanted = |role: &Role| users::roles_to_offer(tx).contains(role) || users.iter().any(|it| it.role == *role);
    Role::ALL.iter().copied().filter(is_wanted).collect()
}

/// An invitation's link that no mail carries. It crosses the redirect as the flash's second line.
#[derive(Template)]
#[template(path = "accounts/new_link.html")]
struct NewLink {
    link: Option<String>,
    about: &'static str,
}

impl HtmlSafe for NewLink {}

impl NewLink {
    fn take(tx: &Tx, cx: &Context) -> (Context, Self) {
        let (mut rest, about) = (cx.clone(), users::about_the_link(tx.app));
        let Some((message, link)) = cx.flash.as_deref().and_then(|flash| flash.split_once('\n')) else {
            return (rest, Self { link: None, about });
        };
        rest.flash = Some(message.to_owned());
        (rest, Self { link: Some(link.to_owned()), about })
    }
}

/// Like any action, but the link stays out of the reply that is kept against a double click.
async fn hand_over(
    mut visit: Visit,
    invite: fn(&mut Tx, &Context) -> Result<(Invited, String)>,
    again: PageFn,
) -> Shown {
    let (send, links) = mpsc::channel();
    let act = move |tx: &mut Tx, cx: &Context| {
        let (Invited { user, link }, page) = invite(tx, cx)?;
        let Some(link) = link else {
            let message = if tx.app.settings.sends_mail() {
                format!("An invitation is on its way to {}.", user.email)
            } else {
                format!("{} may attest, so only whoever runs the server gets a link: fuelcase user link.", user.email)
            };
            return Ok(Done::new(page, message));
        };
        send.send(link).ok();
        Ok(Done::new(
            page,
            format!("{} has an account. No mail server is set, so they have not been told.", user.email),
        ))
    };
    let done = async {
        visit.read_form().await?;
        let done = visit.once(visit.cx.form.encode(), act).await?;
        let Ok(link) = links.try_recv() else { return Ok(done) };
        Ok(Done::new(done.destination(), format!("{}\n{link}", done.message())))
    };
    let done = done.await;
    visit.conclude(done, again).await
}

pub async fn invite(visit: Visit) -> Shown {
    let invite = |tx: &mut Tx, cx: &Context| {
        cx.actor.require(Permission::Administer)?;
        let form = &cx.form;
        let membership = (form.required("role"), form.optional("qse"))
            .all()
            .and_then(|(role, qse)| Ok((role, users::membership(tx, role, qse, None)?)));
        let (email, name, (role, qse)) = (form.required("email"), form.optional("name"), membership).all()?;
        Ok((users::invite(tx, Invitation { email, name, role, qse })?, "/users".to_owned()))
    };
    hand_over(visit, invite, list).await
}

pub async fn invite_again(visit: Visit) -> Shown {
    hand_over(visit, |tx, cx| Ok((users::send_invitation(tx, cx.param("id")?)?, page_of(cx))), show).await
}

#[derive(Template)]
#[template(path = "accounts/user.html")]
struct One<'a> {
    cx: &'a Context,
    link: NewLink,
    user: User,
    has_second_factor: bool,
    is_linked: bool,
    credentials: Vec<Credential>,
    roles: Vec<Role>,
    qses: Vec<Qse>,
    sends_mail: bool,
    has_passwords: bool,
}

pub fn show(tx: &mut Tx, cx: &Context) -> Html {
    cx.actor.require(Permission::Administer)?;
    let (cx, link) = NewLink::take(tx, cx);
    let user = users::get(tx, cx.param("id")?)?;
    cx.render(One {
        cx: &cx,
        link,
        has_second_factor: second_factor::is_on(tx, &user)?,
        is_linked: sign_on::linked(tx)?.contains(&user.id),
        credentials: credentials::list(tx, user.id)?,
        roles: roles(tx, std::slice::from_ref(&user)),
        user,
        qses: registry::qses(tx)?,
        sends_mail: tx.app.settings.sends_mail(),
        has_passwords: !tx.app.settings.oidc_required,
    })
}

fn page_of(cx: &Context) -> String {
    format!("/users/{}", cx.params.text("id"))
}

fn back(cx: &Context, message: &str) -> Done {
    Done::new(page_of(cx), message)
}

pub fn amend(tx: &mut Tx, cx: &Context) -> Result<Done> {
    let form = &cx.form;
    let amendment = gather!(Amendment {
        name: form.required("name"),
        role: form.required("role"),
        qse: form.optional("qse"),
        active: form.required("active"),
    })?;
    users::amend(tx, cx.param("id")?, amendment).map(|_| back(cx, "Saved."))
}

pub fn unlink(tx: &mut Tx, cx: &Context) -> Result<Done> {
    sign_on::unlink(tx, cx.param("id")?).map(|()| back(cx, "Unlinked. Their next sign-on is matched by mail address."))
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
