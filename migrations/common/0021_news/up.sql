-- The claim or receipt that a piece of news is about, as JSON. Earlier news has all that in its line.
ALTER TABLE news ADD COLUMN about TEXT;

-- The claims whose officers have been told to attest, and have not yet.
CREATE TABLE attestation_calls (
    claim_id BIGINT PRIMARY KEY
);
