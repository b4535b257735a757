ALTER TABLE outbox ADD COLUMN class TEXT NOT NULL DEFAULT 'digest';
ALTER TABLE outbox ADD COLUMN unsubscribe_url TEXT;
ALTER TABLE outbox ADD COLUMN tried_at BIGINT;
UPDATE outbox SET class = 'account' WHERE holds_secret;
CREATE INDEX outbox_by_class ON outbox (class, next_attempt_at, id);
CREATE INDEX outbox_by_try ON outbox (tried_at);

-- Trouble with the mail server, which holds back all mail on every server.
ALTER TABLE installation ADD COLUMN mail_pause TEXT;

CREATE TABLE subscription_requests (
    digest TEXT PRIMARY KEY,
    email TEXT NOT NULL,
    asked_at BIGINT NOT NULL
);

-- Kept after an address leaves the list, so that the link in an old notice works if it joins again.
CREATE TABLE unsubscribe_links (
    email TEXT PRIMARY KEY,
    link TEXT NOT NULL UNIQUE
);
