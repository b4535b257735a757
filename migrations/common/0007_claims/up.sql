-- What every kind of claim shares, dated representation, and an owner for each private fact.
-- `storage::db::upgrade` fills in what SQL cannot: whatever needs Central time, or lies inside JSON.

CREATE TABLE claims (
    id BIGINT PRIMARY KEY,
    kind TEXT NOT NULL,
    -- Its id in its kind's own table, which is the one that people see.
    number BIGINT NOT NULL,
    qse TEXT NOT NULL REFERENCES qses,
    resource TEXT NOT NULL REFERENCES resources,
    day TEXT NOT NULL,
    version BIGINT NOT NULL,
    assignee BIGINT REFERENCES users,
    attestation_id BIGINT,
    lapsed_at BIGINT,
    -- These two follow from the claim's facts, and are kept only so that lists can filter, sort and count.
    state TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    UNIQUE (number, kind)
);
INSERT INTO claims SELECT id, 'case', id, qse, resource, day, version, assignee, attestation_id,
    (SELECT MAX(at) FROM events WHERE case_id = cases.id AND action = 'case.lapsed'), state, due_at
FROM cases;
UPDATE claims SET lapsed_at = (SELECT MAX(at) FROM events WHERE case_id = claims.id)
WHERE state = 'lapsed' AND lapsed_at IS NULL;

-- Open cases that were left with someone who is no longer a validator.
UPDATE claims SET assignee = NULL, state = CASE state WHEN 'in_review' THEN 'filed' ELSE state END
WHERE assignee IN (SELECT id FROM users WHERE NOT active OR role <> 'validator')
    AND state NOT IN ('approved', 'partly_approved', 'rejected', 'withdrawn');

CREATE INDEX claims_by_due ON claims (due_at, id);
CREATE INDEX claims_by_state ON claims (state, due_at, id);
CREATE INDEX claims_by_qse ON claims (qse, due_at, id);
CREATE INDEX claims_by_qse_and_state ON claims (qse, state, due_at, id);
CREATE INDEX claims_by_resource ON claims (resource, day);
CREATE INDEX claims_by_day ON claims (day, due_at, id);
CREATE INDEX claims_by_assignee ON claims (assignee, state, due_at, id) WHERE assignee IS NOT NULL;
CREATE INDEX claims_unassigned ON claims (state, due_at, id) WHERE assignee IS NULL;
CREATE INDEX claims_other_than_cases ON claims (state, due_at, id) WHERE kind <> 'case';

UPDATE day_totals SET
    filed = (SELECT COUNT(*) FROM claims WHERE day = day_totals.day AND state = 'filed'),
    in_review = (SELECT COUNT(*) FROM claims WHERE day = day_totals.day AND state = 'in_review')
WHERE in_review > 0;
UPDATE jobs SET job = 'claim:' || substr(job, 6) WHERE job LIKE 'case:%';

CREATE TABLE claim_requests (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL REFERENCES claims,
    question TEXT NOT NULL,
    asked_by TEXT NOT NULL,
    asked_at BIGINT NOT NULL,
    due BIGINT NOT NULL
);
CREATE INDEX requests_by_claim ON claim_requests (claim_id);
INSERT INTO claim_requests SELECT * FROM requests;

CREATE TABLE claim_documents (
    claim_id BIGINT NOT NULL REFERENCES claims,
    document_id BIGINT NOT NULL REFERENCES documents,
    request_id BIGINT REFERENCES claim_requests,
    PRIMARY KEY (claim_id, document_id)
);
INSERT INTO claim_documents SELECT * FROM case_documents;

CREATE TABLE claim_answers (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL REFERENCES claims,
    request_id BIGINT NOT NULL REFERENCES claim_requests,
    answer TEXT NOT NULL,
    answered_by TEXT NOT NULL,
    answered_at BIGINT NOT NULL
);
CREATE INDEX answers_by_claim ON claim_answers (claim_id);
INSERT INTO claim_answers SELECT * FROM answers;

CREATE TABLE claim_extensions (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL REFERENCES claims,
    deadline TEXT NOT NULL,
    until BIGINT NOT NULL,
    reason TEXT NOT NULL,
    granted_by TEXT NOT NULL,
    granted_at BIGINT NOT NULL
);
CREATE INDEX extensions_by_claim ON claim_extensions (claim_id);
INSERT INTO claim_extensions SELECT * FROM extensions;

CREATE TABLE claim_attestations (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL REFERENCES claims,
    attestation TEXT NOT NULL
);
CREATE INDEX attestations_by_claim ON claim_attestations (claim_id);
INSERT INTO claim_attestations SELECT * FROM attestations;

CREATE TABLE claim_notes (
    id BIGINT PRIMARY KEY,
    claim_id BIGINT NOT NULL REFERENCES claims,
    note TEXT NOT NULL,
    written_by TEXT NOT NULL,
    written_at BIGINT NOT NULL
);
CREATE INDEX notes_by_claim ON claim_notes (claim_id);
INSERT INTO claim_notes SELECT * FROM notes;

-- The history of claims other than cases. An event names its case itself, under its hash.
CREATE TABLE claim_events (
    claim_id BIGINT NOT NULL REFERENCES claims,
    event_id BIGINT NOT NULL,
    PRIMARY KEY (claim_id, event_id)
);

DROP TABLE case_documents;
DROP TABLE answers;
DROP TABLE requests;
DROP TABLE extensions;
DROP TABLE attestations;
DROP TABLE notes;

-- A ledger that was saved while its case had no price is a draft, which only its QSE reads.
ALTER TABLE ledgers ADD COLUMN draft BOOLEAN NOT NULL DEFAULT FALSE;
UPDATE ledgers SET draft = TRUE WHERE NOT EXISTS (
    SELECT 1 FROM cases
    WHERE cases.day = ledgers.day AND cases.resource = ledgers.resource AND cases.qse = ledgers.qse
        AND (state <> 'withdrawn' OR ledgers.version <= ledger_version
            OR ledgers.recorded_at < (SELECT MAX(at) FROM price_changes WHERE case_id = cases.id))
);

-- Rebuilt from the ledgers, with each trade under its supplier.
DROP TABLE trade_uses;
CREATE TABLE trade_uses (
    qse TEXT NOT NULL,
    trade TEXT NOT NULL,
    resource TEXT NOT NULL,
    day TEXT NOT NULL,
    bought TEXT NOT NULL,
    allocated TEXT NOT NULL,
    price TEXT NOT NULL,
    purchased_at BIGINT NOT NULL,
    PRIMARY KEY (qse, trade, resource, day)
);
CREATE INDEX trade_uses_by_ledger ON trade_uses (day, resource, qse);

DROP INDEX cases_by_due;
DROP INDEX cases_by_state;
DROP INDEX cases_by_qse;
DROP INDEX cases_by_qse_and_state;
DROP INDEX cases_by_assignee;
DROP INDEX cases_unassigned;
DROP INDEX cases_by_day;
ALTER TABLE cases DROP COLUMN version;
ALTER TABLE cases DROP COLUMN assignee;
ALTER TABLE cases DROP COLUMN attestation_id;
ALTER TABLE cases DROP COLUMN state;
ALTER TABLE cases DROP COLUMN due_at;
-- When the ledger became evidence.
ALTER TABLE cases ADD COLUMN ledger_since BIGINT;
-- The approved hours that are under the threshold now, and that a validator has been told of.
ALTER TABLE cases ADD COLUMN undercut_hours TEXT NOT NULL DEFAULT '[]';

-- Orders two QSEs' prices for one hour that arrived at the same instant.
ALTER TABLE price_changes ADD COLUMN receipt BIGINT;

-- Who represents a Resource from a day on. The last row for a day stands. With no QSE it is a retirement.
CREATE TABLE representations (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    first_day TEXT NOT NULL,
    qse TEXT REFERENCES qses,
    -- Takes back the entry for that day.
    struck BOOLEAN NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX representations_by_resource ON representations (resource);
CREATE INDEX representations_by_qse ON representations (qse);

ALTER TABLE verifiable_costs ADD COLUMN qse TEXT NOT NULL DEFAULT '';
UPDATE verifiable_costs SET qse = (SELECT qse FROM resources WHERE name = resource);
ALTER TABLE offer_mixes ADD COLUMN qse TEXT NOT NULL DEFAULT '';
UPDATE offer_mixes SET qse = (SELECT qse FROM resources WHERE name = resource);
DROP INDEX resources_by_qse;
ALTER TABLE resources DROP COLUMN qse;
