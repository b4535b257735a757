CREATE TABLE second_factors (
    user_id BIGINT PRIMARY KEY REFERENCES users,
    secret TEXT NOT NULL,
    -- The time step of the last code taken. NULL until the user has proved that their app has the secret.
    last_step BIGINT,
    -- The SHA-256 of each recovery code that is left, with spaces between.
    recovery TEXT NOT NULL
);

CREATE TABLE second_factor_roles (
    role TEXT PRIMARY KEY
);
