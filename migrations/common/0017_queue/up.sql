-- A list's filters, which a user keeps under a name.
CREATE TABLE saved_views (
    user_id BIGINT NOT NULL REFERENCES users,
    name TEXT NOT NULL,
    -- As in the list's address.
    query TEXT NOT NULL,
    -- Whether "Next case" goes through it. At most one of a user's does.
    is_followed BOOLEAN NOT NULL,
    PRIMARY KEY (user_id, name)
);

CREATE INDEX cases_referred ON cases (monitor_notified_at, id) WHERE monitor_notified_at IS NOT NULL;
