-- sidecar.db as the first release wrote it, with a completed task and a queued one. Never edit this file.
PRAGMA foreign_keys = OFF;
BEGIN TRANSACTION;
CREATE TABLE "kysely_migration" ("name" varchar(255) not null primary key, "timestamp" varchar(255) not null);
INSERT INTO "kysely_migration" VALUES('001-sources-and-tasks','2026-12-21T15:21:37.886Z');
CREATE TABLE "kysely_migration_lock" ("id" varchar(255) not null primary key, "is_locked" integer default 0 not null);
INSERT INTO "kysely_migration_lock" VALUES('migration_lock',0);
CREATE TABLE "reports" ("task_id" text primary key references "tasks" ("id") on delete cascade, "files" blob not null);
INSERT INTO "reports" VALUES('852da8b6-8082-4505-87a6-752a3016b721',X'1F8B08000000000000038BAE562A482CC950B2524AD4CB4D51D2514A4C2EC9CCCF53B2524A2E4A4D2C494D51AAD5812B49CD2D28A94453569C9D5950900A122A4A4D2C060B819529A465E6A42AD5C60200DF5903F861000000');
CREATE TABLE "sources" ("name" text primary key, "fingerprint" text not null, "next_run_at" bigint, "worker" text, "lease_until" bigint, "ref" text, "commit" text, "remote_commit" text, "behind_since" bigint, "compared_at" bigint, "last_run_at" bigint, "last_success_at" bigint, "error" text);
INSERT INTO "sources" VALUES('handbook','e1a0ed63e5da762478cba6c176a6d34e9e93205db057bd07f39f4acf97edcbf4',1797952897942,'local',NULL,'{"name":"main","kind":"branch"}','46005612c564a7938dfcdd93936674ca9840a99b','5d17f604c745a974395d55d8d1441df16bb27725',1797866502759,1797866502590,1797866502590,1797866502590,NULL);
CREATE TABLE "tasks" ("position" integer primary key, "id" text not null unique, "source" text not null, "status" text not null, "trigger" text not null, "dry_run" integer not null, "full" integer not null, "attempts" integer default 0 not null, "faults" integer default 0 not null, "deaths" integer default 0 not null, "created_at" bigint not null, "pushed_at" bigint, "started_at" bigint, "finished_at" bigint, "retry_at" bigint, "progress" text, "commit" text, "counts" text, "error" text);
INSERT INTO "tasks" VALUES(1,'852da8b6-8082-4505-87a6-752a3016b721','handbook','completed','api',0,0,1,0,0,1797866498271,NULL,1797866498318,1797866502590,NULL,NULL,'46005612c564a7938dfcdd93936674ca9840a99b','{"created":1,"updated":0,"renamed":0,"deleted":0,"unchanged":0,"skipped":1,"failed":0}',NULL);
INSERT INTO "tasks" VALUES(2,'07c730c9-8020-4a82-b3ee-e0c2d754ddb0','handbook','queued','webhook',0,0,1,0,0,1797866502759,1797866502759,1797866502777,NULL,NULL,NULL,'5d17f604c745a974395d55d8d1441df16bb27725',NULL,NULL);
CREATE INDEX "tasks_by_source" on "tasks" ("source", "position");
CREATE INDEX "tasks_by_finish" on "tasks" ("finished_at", "source");
COMMIT;
