-- Running counts and further indexes, so that no page's cost grows with the number of cases.

CREATE TABLE state_counts (
    state TEXT NOT NULL,
    day TEXT NOT NULL,
    cases BIGINT NOT NULL,
    PRIMARY KEY (state, day)
);
INSERT INTO state_counts SELECT state, day, COUNT(*) FROM cases WHERE state != 'withdrawn' GROUP BY state, day;

CREATE TABLE qse_counts (
    qse TEXT NOT NULL,
    day TEXT NOT NULL,
    undecided BIGINT NOT NULL,
    approved BIGINT NOT NULL,
    partly_approved BIGINT NOT NULL,
    rejected BIGINT NOT NULL,
    PRIMARY KEY (qse, day)
);
INSERT INTO qse_counts SELECT qse, day,
    COUNT(*) FILTER (WHERE state NOT IN ('approved', 'partly_approved', 'rejected', 'withdrawn')),
    COUNT(*) FILTER (WHERE state = 'approved'),
    COUNT(*) FILTER (WHERE state = 'partly_approved'),
    COUNT(*) FILTER (WHERE state = 'rejected')
FROM cases GROUP BY qse, day;

CREATE INDEX cases_by_qse_and_state ON cases (qse, state, due_at, id);
CREATE INDEX cases_by_assignee ON cases (assignee, state, due_at, id);
CREATE INDEX cases_by_top_wafp ON cases (day, top_wafp_cents);
CREATE INDEX cases_by_cap_gap ON cases (day, cap_gap_cents) WHERE cap_gap_cents > 0;
