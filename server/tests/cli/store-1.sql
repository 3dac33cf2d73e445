-- A store as version 1 wrote it, with a finished run and an interrupted one. Never change it: every
-- later version must read it.
PRAGMA application_id=1836084323;
PRAGMA user_version=1;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE designs (
    serial  INTEGER PRIMARY KEY,
    id      TEXT NOT NULL UNIQUE,
    name    TEXT NOT NULL,
    options TEXT NOT NULL
) STRICT;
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
    state       TEXT NOT NULL,
    evaluations INTEGER NOT NULL DEFAULT 0,
    progress    REAL NOT NULL DEFAULT 0,
    seconds     REAL NOT NULL DEFAULT 0,
    last_event  INTEGER NOT NULL DEFAULT 0,
    best_event  INTEGER,
    best_cost   REAL,
    objective   TEXT NOT NULL,
    name        TEXT,
    is_deleted  INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX runs_by_design ON runs (design);
CREATE TABLE options (
    run     TEXT PRIMARY KEY REFERENCES runs (id) ON DELETE CASCADE,
    options TEXT NOT NULL
) STRICT;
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
CREATE TABLE extensions (
    run         TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    after_event INTEGER NOT NULL,
    budget      INTEGER NOT NULL,
    PRIMARY KEY (run, budget)
) STRICT;
CREATE TABLE trials (
    run    TEXT NOT NULL REFERENCES runs (id) ON DELETE CASCADE,
    number INTEGER NOT NULL,
    job    TEXT,
    result TEXT,
    event  INTEGER,
    trial  TEXT NOT NULL,
    PRIMARY KEY (run, number)
) STRICT;
INSERT INTO designs VALUES(1,'c8531f8d7083ca69','pair','{"outline":null,"whitespace":null,"aspect":null,"scale_pads":false,"no_power_nets":false}');
INSERT INTO designs VALUES(2,'d50e96d6220c7a64','pair','{"outline":null,"whitespace":null,"aspect":null,"scale_pads":false,"no_power_nets":false}');
INSERT INTO contents VALUES(1,CAST('MODULE block;
  TYPE GENERAL;
  DIMENSIONS 0 0 20 0 20 10 0 10;
  IOLIST;
    left B 0 5 1 METAL2;
    right B 20 5 1 METAL2;
  ENDIOLIST;
ENDMODULE;
MODULE pair;
  TYPE PARENT;
  DIMENSIONS 0 0 100 0 100 40 0 40;
  IOLIST;
    in PB 0 20 1 METAL2;
    out PB 100 20 1 METAL2;
  ENDIOLIST;
  NETWORK;
    first block in middle;
    second block middle out;
  ENDNETWORK;
ENDMODULE;
' AS BLOB));
INSERT INTO design_files VALUES('c8531f8d7083ca69',0,'pair.yal',0,1);
INSERT INTO design_files VALUES('d50e96d6220c7a64',0,'pair.yal',0,1);
INSERT INTO runs VALUES(1,'c0ef346b0bb3542f','c8531f8d7083ca69','2026-12-20T02:46:41Z','terminal','sa-paper',1,4,'finished',4,1.0,0.0,2,2,60.0,'{"kind":"built-in"}',NULL,0);
INSERT INTO runs VALUES(2,'c61f472c61c6d5d9','d50e96d6220c7a64','2026-12-20T02:46:41Z','terminal','sa',1,2,'running',1,0.5,0.125,1,1,7.0,'{"kind":"command","name":"command","evaluator":{"command":"test -s {placement} && echo 9","description":"","folder":"/","executor":"local","jobs":null,"timeout":null,"slurm":{"partition":null,"time":null,"memory":null,"args":[]}}}',NULL,0);
INSERT INTO options VALUES('c0ef346b0bb3542f','{"method":"sa-paper","evaluations":4,"batch":10,"seconds":null,"seed":1,"orientations":null,"solver":"network","acquisition":"est","schedule":"exponential","temperature":10000.0,"start":null}');
INSERT INTO options VALUES('c61f472c61c6d5d9','{"method":"sa","evaluations":2,"batch":10,"seconds":null,"seed":1,"orientations":null,"solver":"network","acquisition":"est","schedule":"exponential","temperature":10000.0,"start":null}');
INSERT INTO inputs VALUES('c0ef346b0bb3542f',CAST('/designs/pair.yal' AS BLOB));
INSERT INTO inputs VALUES('c61f472c61c6d5d9',CAST('/designs/pair.yal' AS BLOB));
INSERT INTO events VALUES('c0ef346b0bb3542f',1,0,'{"type":"batch","evaluations":4,"progress":1.0,"seconds":0.000294948,"candidates":[{"number":1,"cost":60.0,"boxes":[[30.0,15.0,20.0,10.0],[50.0,15.0,20.0,10.0]],"point":"[1,[[0,1],[0,1]],[],null]"},{"number":2,"cost":80.0,"boxes":[[30.0,10.0,20.0,10.0],[50.0,20.0,20.0,10.0]],"point":"[1,[[0,1],[1,0]],[],null]"},{"number":3,"cost":140.0,"boxes":[[50.0,15.0,20.0,10.0],[30.0,15.0,20.0,10.0]],"point":"[1,[[1,0],[1,0]],[],null]"},{"number":4,"cost":80.0,"boxes":[[30.0,20.0,20.0,10.0],[50.0,10.0,20.0,10.0]],"point":"[1,[[1,0],[0,1]],[],null]"}],"best":{"format":"macroplace-placement","version":1,"design":"pair","outline":{"x":0,"y":0,"width":100,"height":40},"hpwl":60,"cost":60,"macros":[{"name":"first","x":30,"y":15,"width":20,"height":10,"orientation":"N"},{"name":"second","x":50,"y":15,"width":20,"height":10,"orientation":"N"}],"sequence_pair":[["first","second"],["first","second"]],"run":{"method":"sa-paper","seed":1,"evaluations":4}}}');
INSERT INTO events VALUES('c0ef346b0bb3542f',2,1,'{"type":"finished","reason":"budget","evaluations":4,"seconds":0.000818665,"best":{"format":"macroplace-placement","version":1,"design":"pair","outline":{"x":0,"y":0,"width":100,"height":40},"hpwl":60,"cost":60,"macros":[{"name":"first","x":30,"y":15,"width":20,"height":10,"orientation":"N"},{"name":"second","x":50,"y":15,"width":20,"height":10,"orientation":"N"}],"sequence_pair":[["first","second"],["first","second"]],"run":{"method":"sa-paper","seed":1,"evaluations":4}}}');
INSERT INTO events VALUES('c61f472c61c6d5d9',1,0,'{"type":"batch","evaluations":1,"progress":0.5,"seconds":0.082827334,"candidates":[{"number":1,"cost":7.0,"boxes":[[30.0,15.0,20.0,10.0],[50.0,15.0,20.0,10.0]],"point":"[1,[[0,1],[0,1]],[],null]"}],"best":{"format":"macroplace-placement","version":1,"design":"pair","outline":{"x":0,"y":0,"width":100,"height":40},"hpwl":60,"cost":7,"macros":[{"name":"first","x":30,"y":15,"width":20,"height":10,"orientation":"N"},{"name":"second","x":50,"y":15,"width":20,"height":10,"orientation":"N"}],"sequence_pair":[["first","second"],["first","second"]],"run":{"method":"sa","seed":1,"evaluations":1}}}');
INSERT INTO trials VALUES('c61f472c61c6d5d9',1,NULL,'{"cost":7.0,"metrics":{}}',1,'{"number":1,"placement":{"format":"macroplace-placement","version":1,"design":"pair","outline":{"x":0,"y":0,"width":100,"height":40},"hpwl":60,"cost":60,"macros":[{"name":"first","x":30,"y":15,"width":20,"height":10,"orientation":"N"},{"name":"second","x":50,"y":15,"width":20,"height":10,"orientation":"N"}],"sequence_pair":[["first","second"],["first","second"]],"run":{"method":"sa","seed":1,"evaluations":0}},"point":"[1,[[0,1],[0,1]],[],null]"}');
INSERT INTO trials VALUES('c61f472c61c6d5d9',2,NULL,NULL,NULL,'{"number":2,"placement":{"format":"macroplace-placement","version":1,"design":"pair","outline":{"x":0,"y":0,"width":100,"height":40},"hpwl":60,"cost":60,"macros":[{"name":"first","x":27,"y":15,"width":20,"height":10,"orientation":"N"},{"name":"second","x":53,"y":15,"width":20,"height":10,"orientation":"N"}],"sequence_pair":[["first","second"],["first","second"]],"run":{"method":"sa","seed":1,"evaluations":1}},"point":"[1,[[0,1],[0,1]],[],{\"channel\":184,\"stretch\":[14,14],\"edge\":0,\"loyalty\":0,\"berths\":[]}]"}');
COMMIT;
