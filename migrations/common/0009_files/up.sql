-- A QSE's deals of one day that are spread over its burn, as JSON. A blotter may come before the burn does.
CREATE TABLE spread_deals (
    qse TEXT NOT NULL,
    day TEXT NOT NULL,
    deals TEXT NOT NULL,
    PRIMARY KEY (qse, day)
);

-- How someone last had a file with these headings read, as a query string.
CREATE TABLE import_choices (
    owner TEXT NOT NULL,
    kind TEXT NOT NULL,
    headings_sha256 TEXT NOT NULL,
    choices TEXT NOT NULL,
    chosen_at BIGINT NOT NULL,
    PRIMARY KEY (owner, kind, headings_sha256)
);

-- Prices from the watched folder that wait for an administrator. A discarded one stays, so that it is not held again.
CREATE TABLE held_prices (
    id BIGINT PRIMARY KEY,
    fuel_index TEXT NOT NULL,
    day TEXT NOT NULL,
    price TEXT NOT NULL,
    file TEXT NOT NULL,
    held_at BIGINT NOT NULL,
    state TEXT NOT NULL
);
CREATE INDEX held_prices_by_day ON held_prices (fuel_index, day);
