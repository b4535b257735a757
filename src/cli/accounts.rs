//! `fuelcase user` and `fuelcase token`.

use clap::Subcommand;

use crate::{
    rules::accounts::access::{Actor, Role},
    values::{Email, Line, QseCode},
    workflow::{
        accounts::{
            credentials::{self, Lifetime, TokenTerms},
            second_factor, sign_on,
            users::{self, Invitation},
        },
        action::App,
        market::registry,
    },
};

#[derive(Subcommand)]
pub enum UserCommand {
    /// Add a user, and print a one-time link that sets their password
    Add {
        email: Email,
        /// qse-user, qse-officer, validator, admin or monitor
        #[arg(long)]
        role: Role,
        /// The code of the user's QSE, which is registered if it is new. In house it can be left out
        #[arg(long, value_name = "CODE")]
        qse: Option<QseCode>,
        /// The user's full name
        #[arg(long)]
        name: Option<Line>,
    },
    /// Print a new one-time link that sets a user's password
    Link { email: Email },
    /// Remove the second factor of a user who has lost it
    ResetSecondFactor { email: Email },
    /// Forget who a user is at the sign-on provider, so that their address is matched anew
    Unlink { email: Email },
}

impl UserCommand {
    pub fn run(self, app: &App) -> anyhow::Result<()> {
        let link = app.write(&Actor::Operator, |tx| {
            let user = match self {
                Self::Add { email, role, qse, name } => {
                    let is_new = qse.as_ref().map_or(Ok(false), |code| registry::ensure_qse(tx, code))?;
                    let user = users::add(tx, Invitation { email, name, role, qse })?;
                    if let Some(code) = user.qse.as_ref().filter(|_| is_new) {
                        eprintln!("{code} was not a known QSE, and is now registered.");
                    }
                    user
                }
                Self::Link { email } => users::by_email(tx, &email)?,
                Self::ResetSecondFactor { email } => {
                    return users::by_email(tx, &email)
                        .and_then(|user| second_factor::reset(tx, user.id))
                        .map(|()| None);
                }
                Self::Unlink { email } => {
                    return users::by_email(tx, &email).and_then(|user| sign_on::unlink(tx, user.id)).map(|()| None);
                }
            };
            users::invitation_link(tx, &user).map(Some)
        })?;
        if let Some(link) = link {
            eprintln!("{}", users::about_the_link(app));
            println!("{link}");
        }
        Ok(())
    }
}

#[derive(Subcommand)]
pub enum TokenCommand {
    /// Print a new API token that acts as a user
    Create {
        email: Email,
        /// What the token is for, as the user's account page shows it
        #[arg(long, default_value = "Made on the command line")]
        label: Line,
        /// How many days it lasts [default: until it is revoked]
        #[arg(long, value_name = "DAYS")]
        expires_in: Option<Lifetime>,
        /// Let it read, and change nothing
        #[arg(long)]
        read_only: bool,
    },
}

impl TokenCommand {
    pub fn run(self, app: &App) -> anyhow::Result<()> {
        let Self::Create { email, label, expires_in, read_only } = self;
        let token = app.write(&Actor::Operator, |tx| {
            let user = users::by_email(tx, &email)?;
            credentials::create_token(tx, &user, TokenTerms { label, lifetime: expires_in, read_only })
        })?;
        println!("{token}");
        Ok(())
    }
}
