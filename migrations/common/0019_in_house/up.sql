-- The QSE whose own installation this is. Once set, it stays.
ALTER TABLE installation ADD COLUMN in_house TEXT;

-- Such a claim reaches ERCOT only when staff send its package.
ALTER TABLE claims ADD COLUMN in_house BOOLEAN NOT NULL DEFAULT FALSE;

CREATE TABLE claim_dispatches (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL REFERENCES claims (id),
    dispatch TEXT NOT NULL,
    taken_back BOOLEAN NOT NULL
);
CREATE INDEX claim_dispatches_by_claim ON claim_dispatches (claim_id);
