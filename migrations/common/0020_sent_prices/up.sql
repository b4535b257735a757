-- Where a QSE runs Fuelcase for itself: when the price went to ERCOT. `at` stays the time of recording.
ALTER TABLE price_changes ADD COLUMN sent_at BIGINT;

-- What the list of receipts is filtered by: a row for each Resource and day of a receipt.
CREATE TABLE receipt_lines (
    receipt BIGINT NOT NULL,
    resource TEXT NOT NULL,
    day TEXT NOT NULL,
    channel TEXT,
    accepted BIGINT NOT NULL,
    refused BIGINT NOT NULL,
    PRIMARY KEY (receipt, resource, day)
);
CREATE INDEX receipt_lines_by_day ON receipt_lines (day, receipt);
