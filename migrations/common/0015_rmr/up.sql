-- What an RMR filing has beyond its row in claims. There is one for each QSE, Resource and month.
CREATE TABLE rmr_filings (
    id BIGINT PRIMARY KEY,
    qse TEXT NOT NULL,
    resource TEXT NOT NULL,
    month TEXT NOT NULL,
    record TEXT NOT NULL
);
CREATE UNIQUE INDEX rmr_filings_by_month ON rmr_filings (resource, month, qse);
