-- One schema for SQLite and PostgreSQL.
-- Instants are microseconds since 1970 UTC. Days are ISO text. Decimals are text, and SQL never computes with them.
-- The writer numbers rows itself, so ids follow the order of commits.

CREATE TABLE installation (
    id BIGINT PRIMARY KEY,
    sandbox BOOLEAN NOT NULL,
    held_clock BIGINT
);

CREATE TABLE qses (
    code TEXT PRIMARY KEY,
    name TEXT NOT NULL
);

CREATE TABLE users (
    id BIGINT PRIMARY KEY,
    email TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    role TEXT NOT NULL,
    qse TEXT REFERENCES qses,
    active BOOLEAN NOT NULL,
    password_hash TEXT
);
CREATE INDEX users_by_qse ON users (qse);

-- Sign-ins, API tokens and one-time links, by the SHA-256 of their secret.
CREATE TABLE credentials (
    digest TEXT PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    kind TEXT NOT NULL,
    label TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    expires_at BIGINT NOT NULL
);
CREATE INDEX credentials_by_user ON credentials (user_id);

CREATE TABLE attempts (
    id BIGINT PRIMARY KEY,
    subject TEXT NOT NULL,
    peer TEXT NOT NULL,
    at BIGINT NOT NULL
);
CREATE INDEX attempts_by_subject ON attempts (subject);
CREATE INDEX attempts_by_age ON attempts (at);

CREATE TABLE replies (
    user_id BIGINT NOT NULL REFERENCES users,
    idempotency_key TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    reply TEXT NOT NULL,
    at BIGINT NOT NULL,
    PRIMARY KEY (user_id, idempotency_key)
);
CREATE INDEX replies_by_age ON replies (at);

-- The inputs of the cap. A correction is a new row, so any past cap can be worked out again.

CREATE TABLE resources (
    name TEXT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    registration TEXT NOT NULL
);
CREATE INDEX resources_by_qse ON resources (qse);

CREATE TABLE registrations (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    registration TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX registrations_by_resource ON registrations (resource);

CREATE TABLE verifiable_costs (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    effective_on TEXT NOT NULL,
    costs TEXT NOT NULL,
    filing_id BIGINT,
    standard_category TEXT,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX verifiable_costs_by_resource ON verifiable_costs (resource, effective_on);

CREATE TABLE filings (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    resource TEXT NOT NULL REFERENCES resources,
    state TEXT NOT NULL,
    record TEXT NOT NULL
);
CREATE INDEX filings_by_resource ON filings (resource);

CREATE TABLE cost_duties (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    cause TEXT NOT NULL,
    costs_id BIGINT NOT NULL,
    starts_on TEXT NOT NULL,
    sent_at BIGINT NOT NULL,
    answered_at BIGINT
);
CREATE INDEX cost_duties_by_resource ON cost_duties (resource);

CREATE TABLE ruc_instructions (
    resource TEXT NOT NULL REFERENCES resources,
    instructed_at BIGINT NOT NULL,
    shut_down_at BIGINT,
    startup_eligible BOOLEAN NOT NULL,
    PRIMARY KEY (resource, instructed_at)
);

CREATE TABLE generation (
    resource TEXT NOT NULL REFERENCES resources,
    month TEXT NOT NULL,
    mwh TEXT NOT NULL,
    PRIMARY KEY (resource, month)
);

CREATE TABLE designations (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    designation TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX designations_by_resource ON designations (resource);

CREATE TABLE resource_prices (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    day TEXT NOT NULL,
    price TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX resource_prices_by_resource ON resource_prices (resource, day, id);

CREATE TABLE rulebooks (
    id BIGINT PRIMARY KEY,
    setting TEXT,
    digest TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL,
    written TEXT NOT NULL,
    flattened TEXT NOT NULL
);

CREATE TABLE thresholds (
    id BIGINT PRIMARY KEY,
    value TEXT NOT NULL,
    recommended_on TEXT NOT NULL,
    approved_on TEXT,
    intended_on TEXT,
    notice TEXT,
    effective_on TEXT
);

CREATE TABLE capacity_factors (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    month TEXT NOT NULL,
    percent TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX capacity_factors_by_resource ON capacity_factors (resource, month);

CREATE TABLE index_prices (
    id BIGINT PRIMARY KEY,
    fuel_index TEXT NOT NULL,
    day TEXT NOT NULL,
    price TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX index_prices_by_day ON index_prices (fuel_index, day, id);

CREATE TABLE offer_mixes (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    day TEXT NOT NULL,
    hours TEXT NOT NULL,
    mix TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX offer_mixes_by_day ON offer_mixes (day, resource);

CREATE TABLE holiday_corrections (
    id BIGINT PRIMARY KEY,
    day TEXT NOT NULL,
    name TEXT
);

-- Cases.

CREATE TABLE cases (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    resource TEXT NOT NULL REFERENCES resources,
    day TEXT NOT NULL,
    version BIGINT NOT NULL,
    assignee BIGINT REFERENCES users,
    monitor_notified_at BIGINT,
    attestation_id BIGINT,
    decision_id BIGINT,
    -- Set while the latest ledger has a purchase.
    ledger_version BIGINT,
    -- The rest follow from the case's facts, and are kept only so that lists can filter, sort and count.
    state TEXT NOT NULL,
    due_at BIGINT NOT NULL,
    top_wafp_cents BIGINT,
    cap_gap_cents BIGINT NOT NULL DEFAULT 0,
    UNIQUE (day, resource, qse)
);
CREATE INDEX cases_by_due ON cases (due_at, id);
CREATE INDEX cases_by_state ON cases (state, due_at, id);
CREATE INDEX cases_by_qse ON cases (qse, due_at, id);
CREATE INDEX cases_by_resource ON cases (resource, day);

-- Every attempt, refused ones too.
CREATE TABLE submissions (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    receipt TEXT NOT NULL
);
CREATE INDEX submissions_by_qse ON submissions (qse, id);

CREATE TABLE price_changes (
    case_id BIGINT NOT NULL REFERENCES cases,
    position BIGINT NOT NULL,
    hour TEXT NOT NULL,
    change TEXT NOT NULL,
    wafp TEXT NOT NULL,
    at BIGINT NOT NULL,
    PRIMARY KEY (case_id, position)
);

CREATE TABLE documents (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    bytes BIGINT NOT NULL,
    sha256 TEXT NOT NULL,
    uploaded_by TEXT NOT NULL,
    received_at BIGINT NOT NULL
);

CREATE TABLE requests (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    question TEXT NOT NULL,
    asked_by TEXT NOT NULL,
    asked_at BIGINT NOT NULL,
    due BIGINT NOT NULL
);
CREATE INDEX requests_by_case ON requests (case_id);

CREATE TABLE case_documents (
    case_id BIGINT NOT NULL REFERENCES cases,
    document_id BIGINT NOT NULL REFERENCES documents,
    request_id BIGINT REFERENCES requests,
    PRIMARY KEY (case_id, document_id)
);

CREATE TABLE answers (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    request_id BIGINT NOT NULL REFERENCES requests,
    answer TEXT NOT NULL,
    answered_by TEXT NOT NULL,
    answered_at BIGINT NOT NULL
);
CREATE INDEX answers_by_case ON answers (case_id);

CREATE TABLE extensions (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    deadline TEXT NOT NULL,
    until BIGINT NOT NULL,
    reason TEXT NOT NULL,
    granted_by TEXT NOT NULL,
    granted_at BIGINT NOT NULL
);
CREATE INDEX extensions_by_case ON extensions (case_id);

CREATE TABLE attestations (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    attestation TEXT NOT NULL
);
CREATE INDEX attestations_by_case ON attestations (case_id);

CREATE TABLE ledgers (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    resource TEXT NOT NULL REFERENCES resources,
    day TEXT NOT NULL,
    version BIGINT NOT NULL,
    ledger TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL,
    UNIQUE (day, resource, qse, version)
);

-- An index of the trades in each latest ledger.
CREATE TABLE trade_uses (
    qse TEXT NOT NULL,
    trade TEXT NOT NULL,
    resource TEXT NOT NULL,
    day TEXT NOT NULL,
    bought TEXT NOT NULL,
    allocated TEXT NOT NULL,
    PRIMARY KEY (qse, trade, resource, day)
);
CREATE INDEX trade_uses_by_ledger ON trade_uses (day, resource, qse);

CREATE TABLE notes (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    note TEXT NOT NULL,
    written_by TEXT NOT NULL,
    written_at BIGINT NOT NULL
);
CREATE INDEX notes_by_case ON notes (case_id);

CREATE TABLE decisions (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    decision TEXT NOT NULL
);
CREATE INDEX decisions_by_case ON decisions (case_id);

CREATE TABLE validated_caps (
    id BIGINT PRIMARY KEY,
    case_id BIGINT NOT NULL REFERENCES cases,
    curves TEXT NOT NULL,
    recorded_at BIGINT NOT NULL
);
CREATE INDEX validated_caps_by_case ON validated_caps (case_id);

CREATE TABLE cap_changes (
    id BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    qse TEXT,
    resource TEXT,
    first_day TEXT NOT NULL,
    last_day TEXT NOT NULL
);

-- Notices, due work, mail and history.

CREATE TABLE notices (
    id BIGINT PRIMARY KEY,
    number TEXT NOT NULL UNIQUE,
    issued_on TEXT NOT NULL,
    notice TEXT NOT NULL
);

CREATE TABLE subscribers (
    email TEXT PRIMARY KEY
);

CREATE TABLE jobs (
    job TEXT PRIMARY KEY,
    due_at BIGINT NOT NULL
);
CREATE INDEX jobs_by_due ON jobs (due_at);

-- Lines waiting to be gathered into each recipient's digest.
CREATE TABLE news (
    id BIGINT PRIMARY KEY,
    recipient TEXT NOT NULL,
    topic TEXT NOT NULL,
    line TEXT NOT NULL
);

CREATE TABLE outbox (
    id BIGINT PRIMARY KEY,
    message_id TEXT NOT NULL,
    recipient TEXT NOT NULL,
    subject TEXT NOT NULL,
    body TEXT NOT NULL,
    holds_secret BOOLEAN NOT NULL,
    queued_at BIGINT NOT NULL,
    attempts BIGINT NOT NULL,
    next_attempt_at BIGINT,
    last_error TEXT,
    sent_at BIGINT
);
CREATE INDEX outbox_by_next_attempt ON outbox (next_attempt_at, id);
CREATE INDEX outbox_by_sent ON outbox (sent_at, id);

CREATE TABLE events (
    id BIGINT PRIMARY KEY,
    at BIGINT NOT NULL,
    actor TEXT NOT NULL,
    action TEXT NOT NULL,
    case_id BIGINT REFERENCES cases,
    summary TEXT NOT NULL,
    detail TEXT NOT NULL,
    hash TEXT NOT NULL
);
CREATE INDEX events_by_case ON events (case_id, id);
