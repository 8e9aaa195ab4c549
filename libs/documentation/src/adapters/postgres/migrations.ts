import { sqlMigration } from '#skeleton/database';

export const migrations = [
  sqlMigration('CreateDocumentation1797550005000', {
    up: `
      CREATE TABLE documentation.projects (
        id text COLLATE "C" PRIMARY KEY,
        digest text NOT NULL,
        facts text NOT NULL,
        brief text NOT NULL,
        summary json NOT NULL,
        updated_at timestamptz NOT NULL DEFAULT now()
      );

      CREATE TABLE documentation.templates (
        id uuid PRIMARY KEY,
        name text NOT NULL,
        version text NOT NULL,
        summary json NOT NULL,
        content text NOT NULL,
        UNIQUE (name, version)
      );

      CREATE TABLE documentation.model (semantic_version integer NOT NULL, changed_at timestamptz NOT NULL);
      INSERT INTO documentation.model VALUES (1, now());

      CREATE TABLE documentation.series (
        id text PRIMARY KEY,
        project text COLLATE "C" NOT NULL REFERENCES documentation.projects ON DELETE CASCADE,
        "order" json NOT NULL,
        asked_at timestamptz NOT NULL DEFAULT now(),
        artifact_id uuid,
        generated_at timestamptz,
        semantic_version integer,
        project_digest text,
        failures integer NOT NULL DEFAULT 0,
        retry_at timestamptz NOT NULL DEFAULT '-infinity'
      );
      CREATE INDEX series_by_project ON documentation.series (project, asked_at);

      CREATE TABLE documentation.jobs (
        id uuid PRIMARY KEY,
        series text NOT NULL REFERENCES documentation.series ON DELETE CASCADE,
        automatic boolean NOT NULL,
        job jsonb NOT NULL,
        status text NOT NULL DEFAULT 'pending',
        progress integer NOT NULL DEFAULT 0,
        attempts integer NOT NULL DEFAULT 0,
        -- When a pending job may start, or the lease of a running one ends.
        due_at timestamptz NOT NULL DEFAULT now(),
        artifact_id uuid,
        error jsonb,
        created_at timestamptz NOT NULL DEFAULT now(),
        updated_at timestamptz NOT NULL DEFAULT now()
      );
      CREATE INDEX open_jobs ON documentation.jobs (automatic, id) WHERE status IN ('pending', 'processing');
      CREATE INDEX jobs_by_series ON documentation.jobs (series, status);

      CREATE TABLE documentation.artifacts (
        id uuid PRIMARY KEY,
        job_id uuid NOT NULL UNIQUE REFERENCES documentation.jobs ON DELETE CASCADE,
        project text COLLATE "C" NOT NULL,
        type text NOT NULL,
        format text NOT NULL,
        template_id text NOT NULL,
        semantic_version integer NOT NULL,
        generated_at timestamptz NOT NULL,
        artifact json NOT NULL,
        content bytea NOT NULL
      );
      CREATE INDEX artifacts_by_time ON documentation.artifacts (generated_at, id);
      CREATE FUNCTION documentation.refuse_change() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN RAISE 'An artifact never changes'; END $$;
      CREATE TRIGGER immutable BEFORE UPDATE ON documentation.artifacts
        FOR EACH ROW EXECUTE FUNCTION documentation.refuse_change();

      CREATE TABLE documentation.summaries (context_hash text PRIMARY KEY, text text NOT NULL, model text NOT NULL);`,
    down: `
      DROP TABLE documentation.summaries, documentation.artifacts, documentation.jobs, documentation.series,
        documentation.model, documentation.templates, documentation.projects;
      DROP FUNCTION documentation.refuse_change;`,
  }),
  sqlMigration('AddSeriesModelDigest1797730020000', {
    up: 'ALTER TABLE documentation.series ADD COLUMN model_digest text',
    down: 'ALTER TABLE documentation.series DROP COLUMN model_digest',
  }),
];
