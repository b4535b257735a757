-- ERCOT's record of the day, where only mitigated hours need proof. Null means that every hour is owed.
ALTER TABLE cases ADD COLUMN mitigated_hours TEXT;
-- When the hours that are owed last changed.
ALTER TABLE cases ADD COLUMN owed_since BIGINT;

-- Supply contracts, as JSON. The other columns serve to find them.
CREATE TABLE contracts (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL,
    supplier TEXT NOT NULL,
    last_day TEXT NOT NULL,
    contract TEXT NOT NULL
);
CREATE INDEX contracts_by_supplier ON contracts (qse, supplier);

CREATE TABLE contract_resources (
    contract_id BIGINT NOT NULL REFERENCES contracts (id),
    resource TEXT NOT NULL,
    qse TEXT NOT NULL,
    PRIMARY KEY (resource, contract_id)
);
