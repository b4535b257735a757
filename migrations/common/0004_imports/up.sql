-- A file between its upload and its confirmation. Each user has at most one of a kind.
CREATE TABLE import_drafts (
    id TEXT PRIMARY KEY,
    user_id BIGINT NOT NULL REFERENCES users,
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    content BYTEA NOT NULL,
    uploaded_at BIGINT NOT NULL
);

-- What the watch over fuel prices has dealt with, so that no restart or second server does it again.
CREATE TABLE sightings (
    subject TEXT PRIMARY KEY,
    state TEXT NOT NULL
);
