import { sqlMigration } from '#skeleton/database';

const REMARK_KINDS = ['override', 'approval'];

const CAPITALS = 'ÆÐØÞĐŁŒΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩАБВГДЕЖЗИКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЂЄІЈЉЊЋЏҐ';
const ACCENTS = String.raw`[\u0300-\u036f]`;
const SEPARATORS = String.raw`[./<>_\u00a1-\u00bf\u2000-\u206f\u3000-\u3003-]`;

/**
 * Text as the parser should see it. It would take customer.credit_status for a host name and <total> for a tag. In the
 * C locale it would also take a curly quote for a letter, and know no capital beyond ASCII.
 */
const PLAIN_WORDS = `translate(
  regexp_replace(regexp_replace(normalize(words, NFKD), '${ACCENTS}', '', 'g'), '${SEPARATORS}', ' ', 'g'),
  '${CAPITALS}', '${Array.from(CAPITALS, (letter) => letter.toLowerCase()).join('')}')`;

/**
 * The remarks of one kind that are worth ranking: the newest, and some with each word, and with all of them.
 * So the work does not grow with the log, while a rare word is found however old it is.
 */
const candidatesOf = (kind: string): string => `
  (SELECT id FROM evaluator.passages WHERE '${kind}' = ANY(kinds) AND kind = '${kind}' AND created_at IS NOT NULL
   ORDER BY created_at DESC LIMIT 2000)
  UNION
  SELECT id FROM unnest(terms) AS term, LATERAL (
    SELECT id FROM evaluator.passages WHERE '${kind}' = ANY(kinds) AND kind = '${kind}' AND lexemes @@ term LIMIT 200
  ) AS matching`;

// Triggers keep the remarks in step with the log and its retention. A decision without an override fires none.
export const guidanceMigration = sqlMigration('CreateGuidance1797550008001', {
  up: `
    CREATE FUNCTION evaluator.lexemes_of(words text) RETURNS tsvector LANGUAGE sql IMMUTABLE
    RETURN to_tsvector('english', ${PLAIN_WORDS});
    -- By way of a vector, which quotes it, a lexeme becomes a query whatever it holds.
    CREATE FUNCTION evaluator.term_of(lexeme text) RETURNS text LANGUAGE sql STABLE
    RETURN array_to_tsvector(ARRAY[lexeme])::text;

    CREATE TABLE evaluator.notes (
      id text COLLATE "C" PRIMARY KEY,
      created_at timestamptz NOT NULL,
      updated_at timestamptz NOT NULL,
      title text NOT NULL,
      rules text[] NOT NULL,
      source text,
      note json NOT NULL
    );
    CREATE TABLE evaluator.guidance_state (notes_revision integer NOT NULL, rules_version integer NOT NULL);
    INSERT INTO evaluator.guidance_state VALUES (0, 0);

    CREATE TABLE evaluator.passages (
      id text COLLATE "C" PRIMARY KEY,
      kind text NOT NULL,
      ref text NOT NULL,
      title text NOT NULL,
      body text NOT NULL,
      keywords text NOT NULL DEFAULT '',
      entity text,
      author text,
      created_at timestamptz,
      lexemes tsvector NOT NULL GENERATED ALWAYS AS (
        setweight(evaluator.lexemes_of(CASE WHEN kind IN ('note', 'rule') THEN title ELSE '' END), 'A') ||
        setweight(evaluator.lexemes_of(body || ' ' || keywords), 'B')
      ) STORED
    );
    CREATE INDEX passages_by_time ON evaluator.passages (kind, created_at) WHERE created_at IS NOT NULL;
    CREATE INDEX open_passages ON evaluator.passages (kind) WHERE kind IN ('note', 'rule');
    CREATE INDEX open_passages_by_word ON evaluator.passages USING gin (lexemes) WITH (fastupdate = off)
      WHERE kind IN ('note', 'rule');
    ${REMARK_KINDS.map(
      (kind) => `CREATE INDEX ${kind}_passages_by_word ON evaluator.passages USING gin (lexemes)
        WITH (gin_pending_list_limit = 256) WHERE kind = '${kind}';`,
    ).join('\n')}

    CREATE FUNCTION evaluator.remarks_about(words text, kinds text[]) RETURNS SETOF text LANGUAGE plpgsql STABLE
    SET enable_seqscan = off SET jit = off AS $$
    DECLARE
      each_word text[] := ARRAY(SELECT evaluator.term_of(lexeme) FROM unnest(evaluator.lexemes_of(words)) LIMIT 32);
      terms tsquery[] := each_word || array_to_string(each_word, ' & ');
    BEGIN
      RETURN QUERY ${REMARK_KINDS.map(candidatesOf).join(' UNION ')};
    END $$;

    CREATE FUNCTION evaluator.index_override() RETURNS trigger LANGUAGE plpgsql AS $$
    DECLARE override json := NEW.decision -> 'request' -> 'override';
    BEGIN
      IF TG_OP = 'DELETE' THEN
        DELETE FROM evaluator.passages WHERE id = 'override:' || OLD.id;
      ELSIF override ->> 'reason' <> '' THEN
        INSERT INTO evaluator.passages (id, kind, ref, title, body, entity, author, created_at)
        SELECT 'override:' || NEW.id, 'override', NEW.id,
          left(CASE WHEN NEW.refused THEN 'Refused override of ' ELSE 'Override of ' END || string_agg(rule, ', '), 255),
          override ->> 'reason', NEW.entity, NEW.actor, NEW.created_at
        FROM json_array_elements_text(override -> 'rules') AS rule
        ON CONFLICT DO NOTHING;
      END IF;
      RETURN NULL;
    END $$;
    CREATE TRIGGER index_override AFTER INSERT ON evaluator.decisions FOR EACH ROW
      WHEN (NEW.overridden OR NEW.refused) EXECUTE FUNCTION evaluator.index_override();
    CREATE TRIGGER forget_override AFTER DELETE ON evaluator.decisions FOR EACH ROW
      WHEN (OLD.overridden OR OLD.refused) EXECUTE FUNCTION evaluator.index_override();

    CREATE FUNCTION evaluator.index_votes() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      IF TG_OP = 'DELETE' THEN
        DELETE FROM evaluator.passages
        WHERE id = ANY(ARRAY(SELECT 'approval:' || OLD.id || ':' || n FROM generate_subscripts(OLD.voters, 1) AS n));
      ELSE
        INSERT INTO evaluator.passages (id, kind, ref, title, body, entity, author, created_at)
        SELECT 'approval:' || NEW.id || ':' || n, 'approval', NEW.id,
          left('Vote to ' || (vote ->> 'vote') || ' under ' || array_to_string(NEW.rules, ', '), 255),
          vote ->> 'comment', NEW.entity, vote ->> 'voter', (vote ->> 'at')::timestamptz
        FROM json_array_elements(NEW.approval -> 'votes') WITH ORDINALITY AS votes (vote, n)
        WHERE vote ->> 'comment' <> ''
        ON CONFLICT DO NOTHING;
      END IF;
      RETURN NULL;
    END $$;
    CREATE TRIGGER index_votes AFTER UPDATE OF voters OR DELETE ON evaluator.approvals FOR EACH ROW
      EXECUTE FUNCTION evaluator.index_votes();

    CREATE TABLE evaluator.vectors (
      model text COLLATE "C",
      hash text COLLATE "C",
      created_at timestamptz NOT NULL DEFAULT now(),
      vector real[] NOT NULL,
      PRIMARY KEY (model, hash)
    );`,
  down: `
    DROP TABLE evaluator.vectors, evaluator.passages, evaluator.guidance_state, evaluator.notes;
    DROP FUNCTION evaluator.index_votes, evaluator.index_override, evaluator.remarks_about,
      evaluator.term_of, evaluator.lexemes_of CASCADE`,
});
