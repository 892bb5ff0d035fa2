-- The schema dify_git as the first release wrote it, with a completed task and a queued one. Never edit this file.
CREATE SCHEMA dify_git;
CREATE TABLE dify_git.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);
CREATE TABLE dify_git.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);
CREATE TABLE dify_git.reports (
    task_id text NOT NULL,
    files bytea NOT NULL
);
CREATE TABLE dify_git.sources (
    name text NOT NULL,
    fingerprint text NOT NULL,
    next_run_at bigint,
    worker text,
    lease_until bigint,
    ref text,
    commit text,
    remote_commit text,
    behind_since bigint,
    compared_at bigint,
    last_run_at bigint,
    last_success_at bigint,
    error text
);
CREATE TABLE dify_git.tasks (
    "position" bigint NOT NULL,
    id text NOT NULL,
    source text NOT NULL,
    status text NOT NULL,
    trigger text NOT NULL,
    dry_run integer NOT NULL,
    "full" integer NOT NULL,
    attempts integer DEFAULT 0 NOT NULL,
    faults integer DEFAULT 0 NOT NULL,
    deaths integer DEFAULT 0 NOT NULL,
    created_at bigint NOT NULL,
    pushed_at bigint,
    started_at bigint,
    finished_at bigint,
    retry_at bigint,
    progress text,
    commit text,
    counts text,
    error text
);
CREATE SEQUENCE dify_git.tasks_position_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE dify_git.tasks_position_seq OWNED BY dify_git.tasks."position";
ALTER TABLE ONLY dify_git.tasks ALTER COLUMN "position" SET DEFAULT nextval('dify_git.tasks_position_seq'::regclass);
INSERT INTO dify_git.kysely_migration VALUES ('001-sources-and-tasks', '2026-12-21T16:59:33.632Z');
INSERT INTO dify_git.kysely_migration_lock VALUES ('migration_lock', 0);
INSERT INTO dify_git.reports VALUES ('852da8b6-8082-4505-87a6-752a3016b721', '\x1f8b08000000000000038bae562a482cc950b2524ad4cb4d51d2514a4c2ec9cccf53b2524a2e4a4d2c494d51aad5812b49cd2d28a94453569c9d5950900a122a4a4d2c060b819529a465e6a42ad5c60200df5903f861000000');
INSERT INTO dify_git.sources VALUES ('handbook', 'e1a0ed63e5da762478cba6c176a6d34e9e93205db057bd07f39f4acf97edcbf4', 1797952897942, '5b0c7a52-0f0e-4a53-9d0c-6f1f3f6f8a11', NULL, '{"name":"main","kind":"branch"}', '46005612c564a7938dfcdd93936674ca9840a99b', '5d17f604c745a974395d55d8d1441df16bb27725', 1797866502759, 1797866502590, 1797866502590, 1797866502590, NULL);
INSERT INTO dify_git.tasks VALUES (1, '852da8b6-8082-4505-87a6-752a3016b721', 'handbook', 'completed', 'api', 0, 0, 1, 0, 0, 1797866498271, NULL, 1797866498318, 1797866502590, NULL, NULL, '46005612c564a7938dfcdd93936674ca9840a99b', '{"created":1,"updated":0,"renamed":0,"deleted":0,"unchanged":0,"skipped":1,"failed":0}', NULL);
INSERT INTO dify_git.tasks VALUES (2, '07c730c9-8020-4a82-b3ee-e0c2d754ddb0', 'handbook', 'queued', 'webhook', 0, 0, 1, 0, 0, 1797866502759, 1797866502759, 1797866502777, NULL, NULL, NULL, '5d17f604c745a974395d55d8d1441df16bb27725', NULL, NULL);
SELECT pg_catalog.setval('dify_git.tasks_position_seq', 2, true);
ALTER TABLE ONLY dify_git.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);
ALTER TABLE ONLY dify_git.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);
ALTER TABLE ONLY dify_git.reports
    ADD CONSTRAINT reports_pkey PRIMARY KEY (task_id);
ALTER TABLE ONLY dify_git.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (name);
ALTER TABLE ONLY dify_git.tasks
    ADD CONSTRAINT tasks_id_key UNIQUE (id);
ALTER TABLE ONLY dify_git.tasks
    ADD CONSTRAINT tasks_pkey PRIMARY KEY ("position");
CREATE INDEX tasks_by_finish ON dify_git.tasks USING btree (finished_at, source);
CREATE INDEX tasks_by_source ON dify_git.tasks USING btree (source, "position");
ALTER TABLE ONLY dify_git.reports
    ADD CONSTRAINT reports_task_id_fkey FOREIGN KEY (task_id) REFERENCES dify_git.tasks(id) ON DELETE CASCADE;
