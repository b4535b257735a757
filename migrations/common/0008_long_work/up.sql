-- What lets long work give way to prices, and still happen whole or not at all.

-- The rows of that table, from this id on, belong to an import that has not been published. No reader sees them.
CREATE TABLE staged_rows (
    table_name TEXT PRIMARY KEY,
    first_id BIGINT NOT NULL
);

-- Work that an action has bound itself to. Whoever finds it may carry it on.
CREATE TABLE undertakings (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    actor TEXT NOT NULL,
    at BIGINT NOT NULL,
    -- False while its steps are still being stored.
    is_binding BOOLEAN NOT NULL
);

CREATE TABLE undertaking_steps (
    undertaking TEXT NOT NULL REFERENCES undertakings,
    position BIGINT NOT NULL,
    step TEXT NOT NULL,
    PRIMARY KEY (undertaking, position)
);

-- The bids of a long submission that have been judged so far.
CREATE TABLE receipt_parts (
    id BIGINT PRIMARY KEY,
    receipt BIGINT NOT NULL REFERENCES submissions,
    bids TEXT NOT NULL
);

-- Like the cap's other inputs, a correction of it is now a new row.
CREATE TABLE monthly_generation (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL REFERENCES resources,
    month TEXT NOT NULL,
    mwh TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX monthly_generation_by_resource ON monthly_generation (resource, month);
-- When and by whom these were recorded is in the audit trail alone.
INSERT INTO monthly_generation SELECT ROW_NUMBER() OVER (ORDER BY resource, month), resource, month, mwh, 0, ''
FROM generation;
DROP TABLE generation;

-- A draft's bytes, in pieces that are each quick to write.
CREATE TABLE import_draft_parts (
    draft TEXT NOT NULL,
    position BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (draft, position)
);
INSERT INTO import_draft_parts SELECT id, 0, content FROM import_drafts;
ALTER TABLE import_drafts ADD COLUMN bytes BIGINT NOT NULL DEFAULT 0;
UPDATE import_drafts SET bytes = LENGTH(content);
ALTER TABLE import_drafts DROP COLUMN content;
-- How its import stands, once it has been confirmed.
ALTER TABLE import_drafts ADD COLUMN run TEXT;
ALTER TABLE import_drafts ADD COLUMN is_cancelled BOOLEAN NOT NULL DEFAULT FALSE;
