-- An invoice as its QSE uploaded it. No claim has this document: each gets a copy, dated when it lands.
CREATE TABLE invoices (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL REFERENCES qses,
    document_id BIGINT NOT NULL UNIQUE REFERENCES documents,
    is_waiting BOOLEAN NOT NULL
);
CREATE INDEX invoices_by_qse ON invoices (qse, is_waiting);

-- The trades that each is linked to now. Earlier links are in the audit trail.
CREATE TABLE invoice_trades (
    invoice_id BIGINT NOT NULL REFERENCES invoices,
    trade TEXT NOT NULL,
    qse TEXT NOT NULL,
    supplier TEXT NOT NULL,
    trade_id TEXT NOT NULL,
    PRIMARY KEY (invoice_id, trade)
);
CREATE INDEX invoice_trades_by_trade ON invoice_trades (qse, trade);
