-- What the SOAP service keeps beside the record.

-- The last day's nonces, by their SHA-256.
CREATE TABLE ews_nonces (
    user_id BIGINT NOT NULL REFERENCES users,
    digest TEXT NOT NULL,
    at BIGINT NOT NULL,
    PRIMARY KEY (user_id, digest)
);
CREATE INDEX ews_nonces_by_age ON ews_nonces (at);

-- The last four days' outcomes, for clients that poll. Receipts are the lasting record.
CREATE TABLE ews_notifications (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    at BIGINT NOT NULL,
    outcomes TEXT NOT NULL,
    message TEXT NOT NULL
);
CREATE INDEX ews_notifications_by_age ON ews_notifications (at);

-- A trading system's own name for a case.
CREATE TABLE ews_external_ids (
    case_id BIGINT PRIMARY KEY REFERENCES cases,
    external_id TEXT NOT NULL
);
