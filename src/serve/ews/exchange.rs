//! One message from a known user: read it, check it, carry it out, answer it.

use super::{
    bids,
    failure::Failure,
    message::{Ask, Envelope, Header},
    notifications,
    reply::Reply,
    signature::Signature,
    source, xml,
};
use crate::{
    platform::{
        error::{Error, Result},
        tls::{ClientCertificate, Revocations},
    },
    rules::accounts::access::Actor,
    values::{BadValue, Instant},
    workflow::{
        accounts::{certificates, credentials},
        action::{App, Tx},
    },
};

pub struct Exchange<'a> {
    pub app: &'a App,
    pub actor: &'a Actor,
    pub is_read_only: bool,
    /// When the last byte arrived: the time that reading and verifying take makes no bid late.
    pub received: Instant,
    pub certificate: Option<ClientCertificate>,
    pub revocations: Option<&'a Revocations>,
}

impl Exchange<'_> {
    pub fn answer(&self, body: &[u8]) -> Result<String> {
        let malformed = |BadValue(reason)| Error::Malformed(reason);
        let text = xml::decode(body).map_err(malformed)?;
        let document = xml::parse(&text).map_err(malformed)?;
        let envelope = Envelope::read(&document).map_err(malformed)?;
        self.carry_out(&envelope).or_else(|failure| {
            // A sandbox's time is in the database, which may be what failed.
            let now = self.app.read(self.actor, |tx| Ok(tx.now)).unwrap_or(self.received);
            Reply::failed(failure).write("reply", &envelope.header, now)
        })
    }

    fn carry_out(&self, envelope: &Envelope) -> Result<String, Failure> {
        self.check_signature(envelope)?;
        let ask = envelope.ask(self.actor)?;
        let changes = matches!(ask, Ask::Submit { .. } | Ask::Cancel(_));
        if changes && self.is_read_only {
            return Err(credentials::read_only().into());
        }
        let writes = changes || self.app.settings.soap_check_nonce;
        let work = |tx: &mut Tx| Ok((act(tx, &envelope.header, ask)?, tx.now));
        let (reply, now) = if writes {
            self.app.write_received(self.actor, self.received, work)
        } else {
            self.app.read(self.actor, work)
        }?;
        Ok(reply.write("reply", &envelope.header, now)?)
    }

    fn check_signature(&self, envelope: &Envelope) -> Result<()> {
        let refused = |reason| Error::Forbidden(format!("The signature is refused: {reason}."));
        let Some(signature) = Signature::find(envelope).map_err(refused)? else {
            if self.app.settings.soap_require_signature {
                return Err(Error::Forbidden("This server needs a WS-Security signature over the Body.".into()));
            }
            return Ok(());
        };
        // A signature that only refers to its certificate may mean the connection's.
        let offered = signature.certificates().chain(self.certificate.iter().map(|it| it.0.to_vec()));
        let own = self.app.read(self.actor, |tx| certificates::own_among(tx, offered))?;
        if own.is_empty() {
            return Err(refused(BadValue(format!("its certificate is not registered to {}", self.actor.name()))));
        }
        if self.revocations.is_some_and(|lists| own.iter().any(|der| lists.revokes(der, self.received))) {
            return Err(refused(BadValue::new("its certificate has been revoked by its authority")));
        }
        signature.verify(&own, self.received).map_err(refused)
    }
}

fn act(tx: &mut Tx, header: &Header, ask: Ask) -> Result<Reply> {
    source::check(tx, &header.source)?;
    if tx.app.settings.soap_check_nonce {
        source::spend_nonce(tx, header.nonce.as_deref())?;
    }
    match ask {
        Ask::Submit { notify_as, set } => {
            let (receipt, answers) = bids::submit(tx, set)?;
            notifications::post(tx, notify_as, header, &answers)?;
            Ok(Reply { comment: receipt.map(|id| format!("Receipt {id}")), ..Reply::about(&[answers]) })
        }
        Ask::Get(ids) => tx.aside(|tx| bids::get(tx, &ids)),
        Ask::Cancel(ids) => bids::cancel(tx, &ids),
        Ask::Names(ids) => bids::names(ids),
        Ask::Notifications(query) => tx.aside(|tx| notifications::search(tx, &query)),
        Ask::Status => Ok(Reply::default()),
    }
}
