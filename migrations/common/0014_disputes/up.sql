CREATE TABLE disputes (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL UNIQUE,
    qse TEXT NOT NULL REFERENCES qses,
    resource TEXT NOT NULL REFERENCES resources,
    month TEXT NOT NULL,
    record TEXT NOT NULL
);
CREATE INDEX disputes_by_resource ON disputes (resource, month);

-- Every version of each disputed day's ledger.
CREATE TABLE dispute_ledgers (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL,
    day TEXT NOT NULL,
    version BIGINT NOT NULL,
    ledger TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL,
    UNIQUE (claim_id, day, version)
);

-- An index of the trades in each latest ledger.
CREATE TABLE dispute_trades (
    qse TEXT NOT NULL,
    trade TEXT NOT NULL,
    claim_id BIGINT NOT NULL,
    day TEXT NOT NULL,
    PRIMARY KEY (qse, trade, claim_id, day)
);
CREATE INDEX dispute_trades_by_ledger ON dispute_trades (claim_id, day);
