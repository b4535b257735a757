-- What is recorded of a Resource for a day, or from a day on, as JSON. A correction is a new row, and null takes one back.
CREATE TABLE facts (
    id BIGINT PRIMARY KEY,
    kind TEXT NOT NULL,
    resource TEXT NOT NULL,
    day TEXT NOT NULL,
    fact TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX facts_by_resource ON facts (resource, kind, day);
CREATE INDEX facts_by_day ON facts (kind, day);

CREATE TABLE proxy_heat_rates (
    id BIGINT PRIMARY KEY,
    month TEXT NOT NULL,
    heat_rate TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);

-- A row is the whole Three-Part Supply Offer of its hours. The mixes stand apart, since the caps read only them.
ALTER TABLE offer_mixes ADD COLUMN startup_mix TEXT NOT NULL DEFAULT 'null';
ALTER TABLE offer_mixes ADD COLUMN prices TEXT NOT NULL DEFAULT '{}';

-- A day's 15-minute figures share one row.
CREATE TABLE settlement_prices (
    id BIGINT PRIMARY KEY,
    point TEXT NOT NULL,
    day TEXT NOT NULL,
    figures TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX settlement_prices_by_point ON settlement_prices (point, day);
CREATE TABLE metered_generation (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL,
    day TEXT NOT NULL,
    figures TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX metered_generation_by_resource ON metered_generation (resource, day);
CREATE TABLE other_revenues (
    id BIGINT PRIMARY KEY,
    resource TEXT NOT NULL,
    day TEXT NOT NULL,
    figures TEXT NOT NULL,
    recorded_at BIGINT NOT NULL,
    recorded_by TEXT NOT NULL
);
CREATE INDEX other_revenues_by_resource ON other_revenues (resource, day);

-- The filings that a Resource Entity made in its QSE's place.
CREATE TABLE entity_filings (
    filing_id BIGINT PRIMARY KEY,
    user_id BIGINT NOT NULL
);
CREATE INDEX claim_documents_by_document ON claim_documents (document_id);
