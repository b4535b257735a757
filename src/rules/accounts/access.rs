//! Who may do and see what. Every such decision is made here.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    platform::error::{Error, Result},
    values::{Email, Labelled, Line, QseCode, coded_enum, id},
};

id!(UserId);

coded_enum! {
    Role {
        QseUser = "qse-user", "QSE user";
        QseOfficer = "qse-officer", "QSE officer";
        Validator = "validator", "Validator";
        Admin = "admin", "Administrator";
        Monitor = "monitor", "Market monitor";
        ResourceEntity = "resource-entity", "Resource Entity";
    }
}

impl Role {
    pub fn belongs_to_a_qse(self) -> bool {
        matches!(self, Self::QseUser | Self::QseOfficer)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    /// Read what is one's own to see.
    Read,
    /// Submit prices and evidence, and answer requests.
    Submit,
    Attest,
    Validate,
    IssueNotices,
    /// Read across all QSEs.
    Oversee,
    /// Enter what ERCOT knows: Resources, index prices, costs, commitments and rules.
    Maintain,
    /// Run the installation: its users and its mail.
    Administer,
    /// The first three, for a filing of verifiable costs. A Resource Entity has these and no other.
    ReadFilings,
    FileCosts,
    AttestCosts,
}

impl Permission {
    pub fn roles(self) -> &'static [Role] {
        match self {
            Self::Read => &[Role::QseUser, Role::QseOfficer, Role::Validator, Role::Admin, Role::Monitor],
            Self::ReadFilings => Role::ALL,
            Self::FileCosts => &[Role::QseUser, Role::QseOfficer, Role::ResourceEntity],
            Self::AttestCosts => &[Role::QseOfficer, Role::ResourceEntity],
            Self::Submit => &[Role::QseUser, Role::QseOfficer],
            Self::Attest => &[Role::QseOfficer],
            Self::Validate => &[Role::Validator],
            Self::IssueNotices => &[Role::Validator, Role::Admin],
            Self::Oversee => &[Role::Validator, Role::Admin, Role::Monitor],
            Self::Maintain | Self::Administer => &[Role::Admin],
        }
    }

    /// The same, where a QSE runs Fuelcase for itself and its staff record what ERCOT does.
    pub fn roles_in_house(self) -> &'static [Role] {
        match self {
            Self::Submit | Self::Maintain => &[Role::QseUser, Role::QseOfficer, Role::Admin],
            Self::FileCosts => &[Role::QseUser, Role::QseOfficer, Role::Admin, Role::ResourceEntity],
            Self::Validate => &[Role::QseUser, Role::QseOfficer, Role::Validator, Role::Admin],
            Self::IssueNotices => &[],
            _ => self.roles(),
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub struct User {
    pub id: UserId,
    pub email: Email,
    pub name: Line,
    pub role: Role,
    pub qse: Option<QseCode>,
    pub active: bool,
    pub has_password: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Actor {
    Nobody,
    User(User),
    /// A user of the installation that this QSE runs for itself.
    Staff(User, QseCode),
    /// Whoever runs `fuelcase` on the server, with an administrator's rights.
    Operator,
    Scheduler,
}

impl Actor {
    /// `house` is the QSE whose own installation this is, if it is one.
    pub fn of(user: User, house: Option<&QseCode>) -> Self {
        match house {
            Some(house) if user.qse.as_ref().is_none_or(|qse| qse == house) => Self::Staff(user, house.clone()),
            _ => Self::User(user),
        }
    }

    fn roles_with(&self, permission: Permission) -> &'static [Role] {
        if matches!(self, Self::Staff(..)) { permission.roles_in_house() } else { permission.roles() }
    }

    pub fn may(&self, permission: Permission) -> bool {
        match self {
            Self::Nobody => false,
            Self::User(user) | Self::Staff(user, _) => self.roles_with(permission).contains(&user.role),
            Self::Operator | Self::Scheduler => permission.roles().contains(&Role::Admin),
        }
    }

    pub fn require(&self, permission: Permission) -> Result<()> {
        match self {
            _ if self.may(permission) => Ok(()),
            Self::Nobody => Err(Error::Unauthenticated),
            _ if self.roles_with(permission).is_empty() => {
                Err(Error::Forbidden("Only ERCOT does this, and this installation is a QSE's own.".into()))
            }
            _ => {
                let roles: Vec<_> = self.roles_with(permission).iter().map(Role::label).collect();
                Err(Error::Forbidden(format!(
                    "Your role may not do this. It is only for the role {}.",
                    roles.join(" or ")
                )))
            }
        }
    }

    pub fn user(&self) -> Result<&User> {
        match self {
            Self::User(user) | Self::Staff(user, _) => Ok(user),
            _ => Err(Error::Unauthenticated),
        }
    }

    /// The one QSE whose things the actor sees, or `None` for those who see every QSE's.
    pub fn scope(&self) -> Result<Option<&QseCode>> {
        if self.may(Permission::Oversee) {
            return Ok(None);
        }
        self.require(Permission::Read)?;
        self.user()?.qse.as_ref().map(Some).ok_or(Error::Unauthenticated)
    }

    /// The actor, if it is a Resource Entity's user.
    pub fn entity(&self) -> Option<UserId> {
        self.user().ok().filter(|user| user.role == Role::ResourceEntity).map(|user| user.id)
    }

    /// The QSE that the actor submits for.
    pub fn qse(&self) -> Result<&QseCode> {
        self.require(Permission::Submit)?;
        match self {
            Self::Staff(_, house) => Ok(house),
            _ => self.scope()?.ok_or(Error::Unauthenticated),
        }
    }

    /// Passes on a `thing` that the actor may see. Another QSE's looks just like one that does not exist.
    pub fn see<T: Owned>(&self, thing: Option<T>) -> Result<T> {
        let scope = self.scope()?;
        thing.filter(|thing| scope.is_none_or(|own| own == thing.owner())).ok_or(Error::NotFound(T::NOUN))
    }

    /// How the record names the actor.
    pub fn name(&self) -> &str {
        match self {
            Self::Nobody => "a visitor",
            Self::User(user) | Self::Staff(user, _) => &user.email,
            Self::Operator => "the command line",
            Self::Scheduler => "the scheduler",
        }
    }
}

/// Belongs to one QSE, and is hidden from the others.
pub trait Owned {
    const NOUN: &str;

    fn owner(&self) -> &QseCode;
}

/// Implements [`Owned`] for a struct with a `qse` field.
macro_rules! owned {
    ($name:ty, $noun:literal) => {
        impl $crate::rules::accounts::access::Owned for $name {
            const NOUN: &str = $noun;

            fn owner(&self) -> &$crate::values::QseCode {
                &self.qse
            }
        }
    };
}
pub(crate) use owned;
