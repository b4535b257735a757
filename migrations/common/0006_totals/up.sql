-- Totals and further indexes, so that no page's cost grows with the number of cases.
-- The totals follow from the cases, and leave out the withdrawn.

CREATE TABLE day_totals (
    day TEXT PRIMARY KEY,
    awaiting_documents BIGINT NOT NULL,
    filed BIGINT NOT NULL,
    in_review BIGINT NOT NULL,
    information_requested BIGINT NOT NULL,
    lapsed BIGINT NOT NULL,
    decided BIGINT NOT NULL,
    top_wafp_cents BIGINT,
    top_gap_cents BIGINT
);
INSERT INTO day_totals SELECT day,
    COUNT(*) FILTER (WHERE state = 'awaiting_documents'),
    COUNT(*) FILTER (WHERE state = 'filed'),
    COUNT(*) FILTER (WHERE state = 'in_review'),
    COUNT(*) FILTER (WHERE state = 'information_requested'),
    COUNT(*) FILTER (WHERE state = 'lapsed'),
    COUNT(*) FILTER (WHERE state IN ('approved', 'partly_approved', 'rejected')),
    MAX(top_wafp_cents),
    MAX(cap_gap_cents) FILTER (WHERE cap_gap_cents > 0)
FROM cases GROUP BY day;

-- A row counts the QSE's cases of that day and all before it, so any period is the difference of two rows.
CREATE TABLE qse_totals (
    qse TEXT NOT NULL,
    day TEXT NOT NULL,
    undecided BIGINT NOT NULL,
    approved BIGINT NOT NULL,
    partly_approved BIGINT NOT NULL,
    rejected BIGINT NOT NULL,
    PRIMARY KEY (qse, day)
);
INSERT INTO qse_totals SELECT DISTINCT qse, day,
    COUNT(*) FILTER (WHERE state NOT IN ('approved', 'partly_approved', 'rejected', 'withdrawn')) OVER so_far,
    COUNT(*) FILTER (WHERE state = 'approved') OVER so_far,
    COUNT(*) FILTER (WHERE state = 'partly_approved') OVER so_far,
    COUNT(*) FILTER (WHERE state = 'rejected') OVER so_far
FROM cases WINDOW so_far AS (PARTITION BY qse ORDER BY day);

CREATE INDEX cases_by_qse_and_state ON cases (qse, state, due_at, id);
CREATE INDEX cases_by_assignee ON cases (assignee, state, due_at, id) WHERE assignee IS NOT NULL;
CREATE INDEX cases_unassigned ON cases (state, due_at, id) WHERE assignee IS NULL;
CREATE INDEX cases_by_day ON cases (day, due_at, id);
CREATE INDEX cases_by_top_wafp ON cases (day, top_wafp_cents);
CREATE INDEX cases_by_cap_gap ON cases (day, cap_gap_cents) WHERE cap_gap_cents > 0;
CREATE INDEX suspensions ON price_changes (at) WHERE change = 'suspended';
