PRAGMA application_id = 1415671879;
PRAGMA user_version = 2;
CREATE INDEX card_events ON events (source) WHERE type IN ('card_tapped', 'card_removed');
CREATE TABLE events (
    seq INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    type TEXT NOT NULL,
    source TEXT NOT NULL,
    record TEXT NOT NULL
);
CREATE TABLE ledger (
    entry INTEGER PRIMARY KEY,
    time INTEGER NOT NULL,
    wallet TEXT NOT NULL,
    uid TEXT NOT NULL,
    reader TEXT NOT NULL,
    block INTEGER NOT NULL,
    operation TEXT NOT NULL,
    amount INTEGER NOT NULL,
    before INTEGER,
    after INTEGER NOT NULL,
    state TEXT NOT NULL,
    request TEXT UNIQUE
);
CREATE INDEX ledger_by_card ON ledger (uid, entry);
CREATE INDEX ledger_by_time ON ledger (time);
CREATE TABLE meta (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;
CREATE INDEX unsettled ON ledger (uid) WHERE state = 'unknown';
CREATE TABLE wallet_requests (
    id TEXT PRIMARY KEY,
    request TEXT NOT NULL,
    code TEXT,
    message TEXT
) WITHOUT ROWID;
