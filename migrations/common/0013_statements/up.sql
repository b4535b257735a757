-- The runs of an Operating Day that have been issued, whether or not any QSE had something on them, and the next that is owed.
CREATE TABLE statement_runs (
    id BIGINT PRIMARY KEY,
    day TEXT NOT NULL,
    run TEXT NOT NULL,
    issued_at BIGINT
);
CREATE INDEX statement_runs_by_day ON statement_runs (day);

-- A QSE's part of a run. No row ever changes.
CREATE TABLE statements (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL,
    day TEXT NOT NULL,
    run TEXT NOT NULL,
    issued_at BIGINT NOT NULL,
    total_cents BIGINT NOT NULL,
    change_cents BIGINT NOT NULL,
    withheld BIGINT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX statements_by_day ON statements (day, qse);
CREATE INDEX statements_by_qse ON statements (qse, id);

-- The inputs behind a statement's lines, as they stood when it was issued.
CREATE TABLE statement_workings (
    statement_id BIGINT NOT NULL REFERENCES statements (id),
    place BIGINT NOT NULL,
    inputs TEXT NOT NULL,
    PRIMARY KEY (statement_id, place)
);

-- What a QSE says that ERCOT billed it for a day, a run, a Resource or train, and a charge type. A correction is a new row.
CREATE TABLE billed_amounts (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL,
    day TEXT NOT NULL,
    run TEXT NOT NULL,
    name TEXT NOT NULL,
    charge_type TEXT NOT NULL,
    amounts TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX billed_amounts_by_qse ON billed_amounts (qse, day);

CREATE TABLE short_pays (
    id BIGINT PRIMARY KEY,
    day TEXT NOT NULL,
    invoice TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);

-- A recovery, the charge to load, or the taking back of either or of the whole.
CREATE TABLE short_pay_steps (
    id BIGINT PRIMARY KEY,
    short_pay_id BIGINT NOT NULL REFERENCES short_pays (id),
    step TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX short_pay_steps_by_short_pay ON short_pay_steps (short_pay_id);
