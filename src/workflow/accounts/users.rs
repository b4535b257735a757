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
        action::Tx,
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
    check_membership(tx, role, qse.as_ref())?;
    if users::user_by_email(tx.db, &email)?.is_some() {
        return Err(Error::conflict("user_exists", format!("{email} already has an account.")));
    }
    let name = name.map_or_else(|| email.split('@').next().unwrap_or_default().parse().at("name"), Ok)?;
    let user = users::add_user(tx.db, email, name, role, qse)?;
    tx.record("user.added", None, format!("Added {} as {}", user.email, role.label()), standing(&user))?;
    Ok(user)
}

/// Adds a user, and mails the link that sets their password.
pub fn invite(tx: &mut Tx, invitation: Invitation) -> Result<User> {
    let user = add(tx, invitation)?;
    send_invitation(tx, user.id)
}

pub fn send_invitation(tx: &mut Tx, id: UserId) -> Result<User> {
    let user = get(tx, id)?;
    let link = invitation_link(tx, &user)?;
    let body = format!(
        "You have an account on Fuelcase, where Exceptional Fuel Costs are submitted and validated.\n\n\
         Your role: {}\nYou sign in as: {}\n\nChoose your password here. The link works once, for 7 days.\n\n{link}",
        user.role.label(),
        user.email,
    );
    mailroom::post(tx, &user.email, Letter::new(Class::Account, "Your invitation to Fuelcase", &body).with_secret())?;
    Ok(user)
}

pub fn invitation_link(tx: &mut Tx, user: &User) -> Result<String> {
    tx.actor.require(Permission::Administer)?;
    credentials::password_link(tx, user, INVITATION_LASTS)
}

pub fn amend(tx: &mut Tx, id: UserId, Amendment { name, role, qse, active }: Amendment) -> Result<User> {
    tx.actor.require(Permission::Administer)?;
    check_membership(tx, role, qse.as_ref())?;
    let user = User { name, role, qse, active, ..get(tx, id)? };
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

fn check_membership(tx: &mut Tx, role: Role, qse: Option<&QseCode>) -> Result<()> {
    match (role.belongs_to_a_qse(), qse) {
        (true, Some(qse)) => registry::require_qse(tx, qse),
        (true, None) => Err(Error::invalid("qse", format!("a {} needs a QSE", role.label()))),
        (false, Some(_)) => Err(Error::invalid("qse", format!("the role {role} belongs to no QSE"))),
        (false, None) => Ok(()),
    }
}

fn standing(user: &User) -> serde_json::Value {
    json!({ "email": user.email, "name": user.name, "role": user.role, "qse": user.qse, "active": user.active })
}
