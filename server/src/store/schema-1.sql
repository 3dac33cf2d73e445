-- A design is kept as the user gave it, and is read again when it is needed.
CREATE TABLE designs (
    serial  INTEGER PRIMARY KEY,
    id      TEXT NOT NULL UNIQUE,
    name    TEXT NOT NULL,
    options TEXT NOT NULL
) STRICT;

-- The bytes of a file, once however many designs have it.
CREATE TABLE contents (
    serial INTEGER PRIMARY KEY,
    bytes  BLOB NOT NULL
) STRICT;

CREATE INDEX contents_by_length ON contents (length(bytes));

CREATE TABLE design_files (
    design         TEXT NOT NULL REFERENCES designs (id) ON DELETE CASCADE,
    position       INTEGER NOT NULL,
    name           TEXT NOT NULL,
    is_constraints INTEGER NOT NULL,
    content        INTEGER NOT NULL REFERENCES contents (serial),
    PRIMARY KEY (design, position)
) STRICT;

CREATE INDEX design_files_by_content ON design_files (content);

CREATE TABLE runs (
    serial      INTEGER PRIMARY KEY,
    id          TEXT NOT NULL UNIQUE,
    design      TEXT NOT NULL REFERENCES designs (id),
    created     TEXT NOT NULL,
    origin      TEXT NOT NULL,
    method      TEXT NOT NULL,
    seed        INTEGER NOT NULL,
    budget      INTEGER,
    -- Where the run stands. These change with each event, in the same transaction.
    state       TEXT NOT NULL,
    evaluations INTEGER NOT NULL DEFAULT 0,
    progress    REAL NOT NULL DEFAULT 0,
    seconds     REAL NOT NULL DEFAULT 0,
    last_event  INTEGER NOT NULL DEFAULT 0,
    best_event  INTEGER,
    best_cost   REAL,
    objective   TEXT NOT NULL,
    name        TEXT,
    -- Hides a run while its events and folders are removed, which may be cut short.
    is_deleted  INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE INDEX runs_by_design ON runs (design);

-- Apart from the run's row, which each event rewrites: a start can be megabytes long.
CREATE TABLE options (
    run     TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    options TEXT NOT NULL
) STRICT;

-- The real paths of the files that a run of the terminal read, which no output may replace.
CREATE TABLE inputs (
    run  TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    path BLOB NOT NULL,
    PRIMARY KEY (run, path)
) STRICT;

CREATE TABLE events (
    run       TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    number    INTEGER NOT NULL,
    is_ending INTEGER NOT NULL,
    event     TEXT NOT NULL,
    PRIMARY KEY (run, number)
) STRICT;

-- Each time that the budget was raised. A replay must raise it at the same place.
CREATE TABLE extensions (
    run         TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    after_event INTEGER NOT NULL,
    budget      INTEGER NOT NULL,
    PRIMARY KEY (run, budget)
) STRICT;

-- The candidates of a run whose costs come from outside. One without a result is pending.
CREATE TABLE trials (
    run    TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    number INTEGER NOT NULL,
    job    TEXT,
    result TEXT,
    event  INTEGER,
    trial  TEXT NOT NULL,
    PRIMARY KEY (run, number)
) STRICT;
