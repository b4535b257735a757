//! A mail as it goes on the wire.

use std::io;

use mail_builder::{
    MessageBuilder,
    headers::{raw::Raw, url::URL},
};

use super::outbox::Mail;

pub fn compose(from: &str, mail: &Mail) -> io::Result<Vec<u8>> {
    let mut message = MessageBuilder::new()
        .from(("Fuelcase", from))
        .to(&*mail.recipient)
        .subject(mail.subject.replace(char::is_control, " "))
        .message_id(mail.message_id.as_str())
        .date(mail.queued_at.central().timestamp())
        .header("Auto-Submitted", Raw::new("auto-generated"));
    if let Some(url) = &mail.unsubscribe_url {
        let domain = from.rsplit('@').next().unwrap_or_default();
        message = message
            .header("List-Id", Raw::new(format!("Market Notices <market-notices.{domain}>")))
            .header("List-Unsubscribe", URL::new(url));
        // RFC 8058, 3.1, allows this only beside an HTTPS address.
        if url.starts_with("https:") {
            message = message.header("List-Unsubscribe-Post", Raw::new("List-Unsubscribe=One-Click"));
        }
    }
    message.text_body(mail.body.replace('\r', "")).write_to_vec()
}
