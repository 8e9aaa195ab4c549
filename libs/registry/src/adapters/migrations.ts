import { sqlMigration } from '#skeleton/database';

export const migrations = [
  sqlMigration('CreateModelHistory1797550001000', {
    // Attributes are json, not jsonb, which would reorder an entity's fields.
    up: `
      CREATE TABLE registry.versions (
        semantic_version integer PRIMARY KEY,
        created_at timestamptz NOT NULL,
        author text,
        changed_concepts text[] NOT NULL,
        changed_policies text[] NOT NULL,
        restored_from integer REFERENCES registry.versions
      );
      INSERT INTO registry.versions VALUES (1, now(), NULL, '{}', '{}', NULL);

      CREATE TABLE registry.concept_revisions (
        name text NOT NULL,
        since integer NOT NULL REFERENCES registry.versions,
        until integer REFERENCES registry.versions CHECK (until > since),
        type text NOT NULL,
        attributes json NOT NULL,
        PRIMARY KEY (name, since)
      );
      CREATE UNIQUE INDEX current_revisions ON registry.concept_revisions (name) WHERE until IS NULL;
      CREATE INDEX revisions_by_start ON registry.concept_revisions (since);
      CREATE INDEX revisions_by_end ON registry.concept_revisions (until);

      CREATE TABLE registry.modules (
        wasm_hash text PRIMARY KEY,
        programs text[] NOT NULL,
        rego_hashes text[] NOT NULL,
        built_at timestamptz NOT NULL DEFAULT clock_timestamp(),
        wasm bytea NOT NULL
      );`,
    down: 'DROP TABLE registry.modules, registry.concept_revisions, registry.versions',
  }),
  sqlMigration('AddProposals1797740000000', {
    up: `
      ALTER TABLE registry.versions
        ADD changed_tests text[] NOT NULL DEFAULT '{}',
        ADD reason text,
        ADD origin text,
        ADD proposal_id uuid UNIQUE,
        ADD reviewers text[] NOT NULL DEFAULT '{}',
        ADD emergency boolean NOT NULL DEFAULT false;

      CREATE TABLE registry.test_revisions (
        path text NOT NULL,
        since integer NOT NULL REFERENCES registry.versions,
        until integer REFERENCES registry.versions CHECK (until > since),
        content text NOT NULL,
        PRIMARY KEY (path, since)
      );
      CREATE UNIQUE INDEX current_tests ON registry.test_revisions (path) WHERE until IS NULL;

      CREATE TABLE registry.proposals (
        id uuid PRIMARY KEY,
        status text NOT NULL,
        author text NOT NULL,
        created_at timestamptz NOT NULL,
        state json NOT NULL,
        content json NOT NULL
      );
      CREATE INDEX proposals_by_status ON registry.proposals (status, created_at);`,
    down: `
      DROP TABLE registry.proposals, registry.test_revisions;
      ALTER TABLE registry.versions
        DROP changed_tests, DROP reason, DROP origin, DROP proposal_id, DROP reviewers, DROP emergency`,
  }),
];
