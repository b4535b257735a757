ALTER TABLE credentials ADD COLUMN read_only BOOLEAN NOT NULL DEFAULT FALSE;
-- Until when the sign-on provider's word stands in for a password. NULL for a sign-in that it has had no part in.
ALTER TABLE credentials ADD COLUMN confirmed_until BIGINT;

-- Who each user is to the sign-on provider.
CREATE TABLE identities (
    user_id BIGINT PRIMARY KEY REFERENCES users,
    issuer TEXT NOT NULL,
    subject TEXT NOT NULL
);
CREATE UNIQUE INDEX identities_by_subject ON identities (issuer, subject);

-- It has its one row once the set-up list is put away. An installation with cases is past needing the list.
CREATE TABLE finished_set_up (
    id BIGINT PRIMARY KEY
);
INSERT INTO finished_set_up (id) SELECT 1 WHERE EXISTS (SELECT 1 FROM cases);
