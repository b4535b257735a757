// An SMTP server on loopback that keeps what it is sent.
import { setTimeout as sleep } from "node:timers/promises";
import { simpleParser } from "mailparser";
import { SMTPServer } from "smtp-server";

const PATIENCE_MS = 30_000;

export async function openMailbox() {
  const unread = [];
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, { envelope }, done) {
      simpleParser(stream).then(({ subject, text }) => {
        unread.push(...envelope.rcptTo.map(({ address }) => ({ to: address, subject, text })));
        done();
      }, done);
    },
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));

  return {
    url: `smtp://127.0.0.1:${server.server.address().port}`,
    unreadBy: (to) => unread.filter((mail) => mail.to === to),
    /** Waits for a mail to this address whose subject or text matches, and takes it. */
    async take(to, pattern) {
      for (const limit = Date.now() + PATIENCE_MS; Date.now() < limit; await sleep(50)) {
        const index = unread.findIndex((mail) => mail.to === to && pattern.test(`${mail.subject}\n${mail.text}`));
        if (index >= 0) return unread.splice(index, 1)[0];
      }
      throw new Error(`No mail to ${to} matches ${pattern}. Unread: ${JSON.stringify(unread, null, 1)}`);
    },
    close: () => new Promise((closed) => server.close(closed)),
  };
}
