//! Inviting users, and changing what they may do.

use chrono::TimeDelta;
use serde::Deserialize;
use serde_json::json;
use utoipa::ToSchema;

use super::credentials;
use crate::{
    platform::error::{At, Error, Result},
    rules::{
        accounts::{
            CredentialKind,
            access::{Permission, Role, User, UserId},
        },
        mail::Class,
    },
    storage::accounts::{secrets, users},
    values::{Email, Labelled, Line, QseCode},
    workflow::{
        action::{App, Tx},
        claims::assign,
        mail::mailroom::{self, Letter},
        market::registry,
    },
};

const INVITATION_LASTS: TimeDelta = TimeDelta::days(7);

#[derive(Debug, Deserialize, ToSchema)]
pub struct Invitation {
    pub email: Email,
    pub name: Option<Line>,
    pub role: Role,
    pub qse: Option<QseCode>,
}

#[derive(Debug, Deserialize, ToSchema)]
pub struct Amendment {
    pub name: Line,
    pub role: Role,
    pub qse: Option<QseCode>,
    pub active: bool,
}

pub struct Invited {
    pub user: User,
    /// For the administrator to pass on, when no mail is sent.
    pub link: Option<String>,
}

/// In house there is nobody to validate or monitor.
pub fn roles_to_offer(tx: &Tx) -> &'static [Role] {
    if tx.app.is_in_house() { &[Role::QseUser, Role::QseOfficer, Role::Admin] } else { Role::ALL }
}

pub fn list(tx: &mut Tx) -> Result<Vec<User>> {
    tx.actor.require(Permission::Administer)?;
    users::users(tx.db)
}

/// Users see themselves; administrators see everyone.
pub fn get(tx: &mut Tx, id: UserId) -> Result<User> {
    if !tx.actor.user().is_ok_and(|me| me.id == id) {
        tx.actor.require(Permission::Administer)?;
    }
    users::user(tx.db, id)?.ok_or(Error::NotFound("user"))
}

pub fn by_email(tx: &mut Tx, email: &Email) -> Result<User> {
    tx.actor.require(Permission::Administer)?;
    users::user_by_email(tx.db, email)?.ok_or(Error::NotFound("user"))
}

pub fn validators(tx: &mut Tx) -> Result<Vec<User>> {
    tx.actor.require(Permission::Oversee)?;
    users::active_in_role(tx.db, Role::Validator)
}

pub fn has_administrator(tx: &mut Tx) -> Result<bool> {
    Ok(!users::active_in_role(tx.db, Role::Admin)?.is_empty())
}

/// Adds a user who has no password yet.
pub fn add(tx: &mut Tx, Invitation { email, name, role, qse }: Invitation) -> Result<User> {
    tx.actor.require(Permission::Administer)?;
    let qse = membership(tx, role, qse, None)?;
    if users::user_by_email(tx.db, &email)?.is_some() {
        return Err(Error::conflict("user_exists", format!("{email} already has an account.")));
    }
    let name = name.map_or_else(|| email.split('@').next().unwrap_or_default().parse().at("name"), Ok)?;
    let user = users::add_user(tx.db, email, name, role, qse)?;
    tx.record("user.added", None, format!("Added {} as {}", user.email, role.label()), standing(&user))?;
    Ok(user)
}

/// Adds a user, and mails the link that lets them in.
pub fn invite(tx: &mut Tx, invitation: Invitation) -> Result<Invited> {
    let user = add(tx, invitation)?;
    send_invitation(tx, user.id)
}

pub fn send_invitation(tx: &mut Tx, id: UserId) -> Result<Invited> {
    let (user, settings) = (get(tx, id)?, &tx.app.settings);
    let link = invitation_link(tx, &user)?;
    let purpose = match &settings.in_house {
        Some(qse) => format!("{qse} keeps track of its Exceptional Fuel Costs"),
        None => "Exceptional Fuel Costs are submitted and validated".to_owned(),
    };
    let mut body = format!(
        "You have an account on Fuelcase, where {purpose}.\n\nYour role: {}\nYou sign in as: {}\n\n{}\n\n{link}",
        user.role.label(),
        user.email,
        about_the_link(tx.app),
    );
    if settings.oidc_issuer.is_some() && !settings.oidc_required {
        body += &format!("\n\nOr use single sign-on, with no new password:\n\n{}", settings.link("/sign-in"));
    }
    mailroom::post(tx, &user.email, Letter::new(Class::Account, "Your invitation to Fuelcase", &body).with_secret())?;
    // With it, an administrator could attest in the name of someone who already signs in.
    let is_in_use = user.has_password || super::sign_on::linked(tx)?.contains(&user.id);
    let is_guarded = is_in_use && Permission::AttestCosts.roles().contains(&user.role);
    let is_shown = !settings.sends_mail() && !is_guarded;
    Ok(Invited { user, link: is_shown.then_some(link) })
}

pub fn invitation_link(tx: &mut Tx, user: &User) -> Result<String> {
    tx.actor.require(Permission::Administer)?;
    if tx.app.settings.oidc_required {
        return Ok(tx.app.settings.link("/sign-in"));
    }
    credentials::password_link(tx, user, INVITATION_LASTS)
}

pub fn about_the_link(app: &App) -> &'static str {
    if app.settings.oidc_required {
        "This link leads to single sign-on."
    } else {
        "This link sets the password. It works once, for 7 days."
    }
}

pub fn amend(tx: &mut Tx, id: UserId, Amendment { name, role, qse, active }: Amendment) -> Result<User> {
    tx.actor.require(Permission::Administer)?;
    let before = get(tx, id)?;
    let user = User { name, role, qse: membership(tx, role, qse, before.qse.as_ref())?, active, ..before };
    let had_administrator = has_administrator(tx)?;
    users::update_user(tx.db, &user)?;
    if had_administrator && !has_administrator(tx)? {
        return Err(Error::conflict("last_administrator", "This is the only administrator. Add another one first."));
    }
    if !active {
        secrets::remove_credentials(tx.db, id, CredentialKind::ALL)?;
    }
    let summary = format!("Set {} to {}, {}", user.email, role.label(), if active { "active" } else { "deactivated" });
    tx.record("user.amended", None, summary, standing(&user))?;
    assign::release(tx, &user).map(|()| user)
}

/// The QSE of a user in this role, who until now was of `held`. In house it need not be `given`.
pub fn membership(tx: &mut Tx, role: Role, given: Option<QseCode>, held: Option<&QseCode>) -> Result<Option<QseCode>> {
    let house = tx.app.settings.in_house.as_ref();
    let implied = house.map(|house| held.unwrap_or(house)).filter(|_| role.belongs_to_a_qse());
    match (role.belongs_to_a_qse(), given.or_else(|| implied.cloned()), house) {
        (true, Some(qse), Some(house)) if qse != *house && Some(&qse) != held => {
            Err(Error::invalid("qse", format!("this installation is {house}'s own, and takes no user of {qse}")))
        }
        (true, Some(qse), _) => registry::require_qse(tx, &qse).map(|()| Some(qse)),
        (true, None, _) => Err(Error::invalid("qse", format!("a {} needs a QSE", role.label()))),
        (false, Some(_), _) => Err(Error::invalid("qse", format!("the role {role} belongs to no QSE"))),
        (false, None, _) => Ok(None),
    }
}

fn standing(user: &User) -> serde_json::Value {
    json!({ "email": user.email, "name": user.name, "role": user.role, "qse": user.qse, "active": user.active })
}
