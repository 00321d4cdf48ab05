-- A cache as q2s 0.1.0 wrote it, without the files' folder and stamps.
BEGIN TRANSACTION;
CREATE TABLE anchors (
    target TEXT, text TEXT, source INTEGER, count INTEGER NOT NULL, PRIMARY KEY (target, text, source)) WITHOUT ROWID;
CREATE TABLE pages (
    title TEXT, source INTEGER, kind TEXT NOT NULL, date TEXT NOT NULL, sampled INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (title, source)) WITHOUT ROWID;
INSERT INTO "pages" VALUES('Marlow Bridge',2,'article','2026-12-21',0);
INSERT INTO "pages" VALUES('Zembla',1,'disambiguation','2026-12-21',0);
INSERT INTO "pages" VALUES('Ზემბლა',2,'article','2026-12-21',0);
CREATE TABLE redirects (
    title TEXT, target TEXT, source INTEGER, kind TEXT NOT NULL, PRIMARY KEY (title, target, source)) WITHOUT ROWID;
INSERT INTO "redirects" VALUES('Northland','Zembla',1,'page');
INSERT INTO "redirects" VALUES('Old Crossing','Marlow Bridge',2,'page');
INSERT INTO "redirects" VALUES('ჩრდილო','Ზემბლა',2,'page');
CREATE TABLE sources (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, stamp TEXT NOT NULL, date TEXT NOT NULL,
    edition TEXT NOT NULL DEFAULT '', position INTEGER NOT NULL DEFAULT 0, complete INTEGER NOT NULL DEFAULT 0);
INSERT INTO "sources" VALUES(1,'dump.xml','','2026-12-21','en',2,1);
INSERT INTO "sources" VALUES(2,'names.tsv','','2026-12-21','',2,1);
CREATE INDEX redirects_by_target ON redirects (target);
CREATE INDEX anchors_by_text ON anchors (text);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('sources',2);
COMMIT;
PRAGMA application_id = 1899131735;
PRAGMA user_version = 1;
