import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { parseAllDocuments } from 'yaml';
import { createDatabase, query } from '#testing';
import { folderWith } from './test/model-folder.js';

const folder = folderWith();

/** Imports into `model`, and gives its entities by name. */
async function imported(source, model, ...flags) {
  const { code, stdout, stderr } = await folder.bylaw(['import', source, ...flags]);
  if (code !== 0) throw new Error(stderr);
  folder.write(model, stdout);
  const documents = parseAllDocuments(stdout).map((document) => document.toJS());
  return { text: stdout, ...Object.fromEntries(documents.flatMap((one) => (one.entity ? [[one.entity, one]] : []))) };
}

const scan = async (model, entity, from, ...flags) =>
  (await folder.json(['scan', model, '--entity', entity, '--from', from, ...flags])).body;

describe('PostgreSQL', () => {
  let url, model;
  beforeAll(async () => {
    ({ url } = await createDatabase());
    await query(
      url,
      `CREATE SCHEMA "Sales";
       CREATE TYPE size AS ENUM ('s', 'NO', '1');
       CREATE DOMAIN positive AS numeric CHECK (VALUE > 0);
       CREATE DOMAIN price AS positive NOT NULL CHECK (VALUE <= 99.5);
       CREATE TABLE "user" (id bigserial PRIMARY KEY, email varchar(20) NOT NULL UNIQUE, "passwordHash" text NOT NULL,
         token_type text, max_tokens int, slug text NOT NULL, seen timestamptz NOT NULL DEFAULT now(),
         twice bigint NOT NULL GENERATED ALWAYS AS (id * 2) STORED);
       COMMENT ON COLUMN "user".email IS E'Where: we\\n# write';
       CREATE FUNCTION slug() RETURNS trigger LANGUAGE plpgsql AS
         'BEGIN IF NEW.email = NEW.email THEN NEW.slug := NEW.email; END IF; RETURN NEW; END';
       CREATE TRIGGER slug BEFORE INSERT ON "user" FOR EACH ROW EXECUTE FUNCTION slug();
       CREATE TABLE "Sales"."user" (code char(3) PRIMARY KEY CHECK (code IN ('a', 'b')));
       CREATE TABLE event (id int, day date, PRIMARY KEY (id, day)) PARTITION BY RANGE (day);
       CREATE TABLE event_all PARTITION OF event DEFAULT;
       CREATE TABLE "Sales"."Line Item" (
         action text NOT NULL CHECK (action <> ''), "now" bool, "in" int CHECK ("in" BETWEEN -5 AND 5), "__proto__" text,
         user_id bigint NOT NULL REFERENCES "user", "userId" bigint REFERENCES "user", mail varchar(20) REFERENCES "user" (email),
         seller char(3) REFERENCES "Sales"."user", event_id int, day date, FOREIGN KEY (event_id, day) REFERENCES event,
         cost price, sizes size[] NOT NULL, grid int[][], kind varchar(9) CHECK (kind IN ('it''s', 'a, b) AND (c')),
         note text CHECK (note IS NULL OR length(note) < 4), rough numeric CHECK (rough::int >= 1),
         never int CHECK (never > 5 AND never < 2), extra jsonb NOT NULL, span interval, key uuid,
         CONSTRAINT either CHECK ("in" > 0 OR cost > 1));
       CREATE VIEW mails AS SELECT email FROM "user";
       CREATE TABLE _prisma_migrations (id text);
       INSERT INTO "user" (id, email, "passwordHash") VALUES (9007199254740993, '', 'hunter2');
       INSERT INTO "Sales"."user" VALUES ('a');
       INSERT INTO "Sales"."Line Item" (action, "now", "in", "__proto__", user_id, mail, seller, cost, sizes, grid, kind, rough, extra, span, key)
         VALUES (' ', true, -5, 'p', 9007199254740993, '', 'a', 99.5, '{}', '{{1,NULL},{2,3}}', 'it''s', 0.6, '[]', '1 day', gen_random_uuid())`,
    );
    model = await imported(url, 'db.yaml');
  });

  test('gives the tables that are written to', () => {
    expect(Object.keys(model)).toEqual(['text', 'event', 'user', 'Line Item', 'Sales.user']);
    expect(model.text).toMatch(/^# Views and tables of migrations were left out: _prisma_migrations, mails/);
  });

  test('requires only what the database does not fill, and keeps secrets out of the log', () => {
    expect(model.user.annotations.storage.required).toEqual(['email', 'passwordHash']);
    expect(model.user.fields.email).toMatchObject({
      required: true,
      constraints: { max_length: 20 },
      description: 'Where: we # write',
    });
    expect(model.user.governance).toEqual({ fields: { passwordHash: { log: 'never' } } });
  });

  test('reads domains, enums, checks and references, and names what it leaves out', () => {
    expect(model['Line Item'].fields).toMatchObject({
      action_: { required: true, constraints: { min_length: 1 } },
      in: { constraints: { min: -5, max: 5 } },
      user_id: { type: 'fk', to: 'user', required: true },
      userId: { type: 'fk', to: 'user' },
      mail: { type: 'text' },
      seller: { type: 'fk', to: 'Sales.user' },
      event_id: 'integer',
      cost: { type: 'decimal', required: true, constraints: { exclusive_min: 0, max: 99.5 } },
      sizes: { type: 'list', of: { type: 'select', options: ['s', 'NO', '1'] } },
      kind: { options: ["it's", 'a, b) AND (c'] },
      note: { constraints: { max_length: 3 } },
      rough: 'decimal',
      never: 'integer',
    });
    expect(model.text).toMatch(/# Write a rule for the check either: .*cost/);
    expect(model.text).toMatch(/# Not imported: the foreign key .*event_id, day/);
    expect(model.text).toMatch(/# Not all of never was imported/);
  });

  test.each(['user', 'Line Item', 'Sales.user'])('blocks no row of %s that the database holds', async (entity) =>
    expect(await scan('db.yaml', entity, url)).toMatchObject({ records: 1, findings: [], notices: [] }),
  );

  test('and a scan shows no secret', async () => {
    const sql = `SELECT repeat('x', 21) AS email, "passwordHash", "passwordHash" AS boss_password_hash, to_jsonb(u) AS boss
      FROM "user" u`;
    expect(await scan('db.yaml', 'user', url, '--query', sql, '--out', 'users.csv')).toMatchObject({ failing: 1 });
    const written = readFileSync(join(folder.cwd, 'users.csv'), 'utf8');
    expect(written).toMatch(/^email,boss,bylaw_row.*\r\nx{21},.*slug/);
    expect(written).not.toContain('hunter2');
  });

  test('--check takes what the model adds for no drift, and names each change of the schema', async () => {
    const stricter = model.text.replace(
      'token_type: text',
      'token_type: { type: select, required: true, options: [a] }',
    );
    expect(stricter).not.toBe(model.text);
    folder.write('edited.yaml', stricter);
    const check = () => folder.json(['import', url, '--check', 'edited.yaml']);
    expect(await check()).toEqual({ code: 0, body: { drifts: [] } });
    await query(
      url,
      `DROP VIEW mails; CREATE TABLE fresh (); DROP TABLE event CASCADE; ALTER TYPE size ADD VALUE 'xl';
       ALTER TABLE "user" ADD age int, DROP seen, ALTER email TYPE varchar(30), ALTER "passwordHash" DROP NOT NULL,
         ALTER max_tokens TYPE text;
       ALTER TABLE "Sales"."Line Item" ALTER rough SET NOT NULL`,
    );
    const { code, body } = await check();
    expect([code, body.drifts.map(({ entity, field, message }) => `${entity} ${field ?? ''} ${message}`)]).toEqual([
      1,
      [
        'fresh  is in the schema, and not in the model.',
        'user email has max_length 30 in the schema, and 20 in the model.',
        'user passwordHash is required by the model, and no longer by the schema.',
        'user max_tokens has the type "text" in the schema, and "integer" in the model.',
        'user age is in the schema, and not in the model.',
        'user seen is in the model, and not in the schema.',
        'Line Item sizes[] has the options ["1","NO","s","xl"] in the schema, and ["1","NO","s"] in the model.',
        'Line Item rough is required by the schema, and not by the model.',
        'event  is in the model, and not in the schema.',
      ],
    ]);
  });

  test('that refuses the sign-in is named without the password', async () => {
    const wrong = Object.assign(new URL(url), { username: 'nobody', password: 'hunter2' }).href;
    const { code, stderr } = await folder.bylaw(['import', wrong]);
    expect([code, stderr.includes('nobody'), stderr.includes('hunter2')]).toEqual([3, true, false]);
  });
});

describe('Prisma', () => {
  test("gives the client's names, by which a scan still finds the columns", async () => {
    folder.write(
      'prisma/schema.prisma',
      `generator client {\n provider = "prisma-client-js"\n previewFeatures = ["retired"]\n}
       datasource pg {\n provider = "postgresql" // or { another }\n url = env("DATABASE_URL")\n}
       enum Role {\n ADMIN @map("admin")\n GUEST\n}`,
    );
    folder.write(
      'prisma/models/people.prisma',
      `/// Someone
       model Person {
         id        String   @id @default(cuid())
         name      String   @pg.VarChar(5) @map("full_name")
         role      Role
         tags      String[]
         apiKey    String?
         updatedAt DateTime @updatedAt
         bossId    String?
         boss      Person?  @relation("staff", fields: [bossId], references: [id])
         staff     Person[] @relation("staff")
         @@map("people")
       }`,
    );
    const { Person } = await imported('prisma', 'prisma.yaml');
    expect(Person).toMatchObject({ description: 'Someone', governance: { fields: { apiKey: { log: 'never' } } } });
    expect(Person.fields).toEqual({
      id: 'text',
      name: { type: 'text', required: true, allow_blank: true, constraints: { max_length: 5 } },
      role: { type: 'select', required: true, options: ['ADMIN', 'GUEST'] },
      tags: { type: 'list', of: { type: 'text' } },
      apiKey: 'text',
      updatedAt: 'datetime',
      bossId: { type: 'fk', to: 'Person' },
    });
    const { url } = await createDatabase();
    await query(url, `CREATE TABLE people AS SELECT 'Annabel' AS full_name, 'admin' AS role`);
    expect((await scan('prisma.yaml', 'Person', url)).byRule).toEqual({ 'Person.name.max_length': 1 });
  });

  test('with a fault is refused at its line', async () => {
    folder.write('bad.prisma', 'generator c {\n provider = "x"\n}\nmodel A {\n id Integer @id\n}');
    expect(await folder.bylaw(['import', 'bad.prisma'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('bad.prisma:5'),
    });
  });
});

describe('JSON Schema', () => {
  const $defs = {
    named: { properties: { name: { type: 'string', maxLength: 3 } }, required: ['name'] },
    address: { type: 'object', properties: { zip: { type: 'string', pattern: '^\\d+$' } }, required: ['zip'] },
  };
  const properties = {
    name: { minLength: 0 },
    size: { anyOf: [{ type: 'integer', minimum: 1 }, { type: 'null' }] },
    mixed: { oneOf: [{ type: 'string' }, { type: 'number' }] },
    kind: { oneOf: [{ const: 'a' }, { const: '' }] },
    ahead: { type: 'string', pattern: '^(?!x)' },
    home: { $ref: '#/$defs/address' },
    places: { type: 'array', items: { anyOf: [{ $ref: '#/$defs/address' }, { type: 'null' }] } },
    parent: { $ref: '#' },
  };
  const schema = {
    title: 'node',
    type: 'object',
    allOf: [{ $ref: '#/$defs/named' }],
    properties,
    required: ['size', 'kind'],
    $defs,
  };

  test('blocks no record that a validator accepts, and does block faults', async () => {
    folder.write('node.json', JSON.stringify(schema));
    expect((await imported('node.json', 'node.yaml')).text).toMatch(/# Not all of ahead was imported/);
    const isValid = new Ajv2020({ strict: false }).compile(schema);
    const some = fc.constantFrom;
    const address = some({ zip: '12' }, { zip: '1', floor: 2 });
    const record = fc.record(
      {
        name: some('', ' ', 'abc', '😀😀😀'),
        size: some(null, 1, 0),
        kind: some('a', ''),
        mixed: some('a', 1.5),
        ahead: some('y'),
        home: address,
        places: fc.array(fc.option(address)),
        parent: some({ name: 'p', size: null, kind: 'a' }),
      },
      { requiredKeys: ['name', 'size', 'kind'] },
    );
    const valid = fc.sample(record, { seed: 1, numRuns: 300 }).filter((one) => isValid(one));
    const faults = [
      { name: null },
      { name: 'abcd' },
      { size: 0 },
      { kind: 'b' },
      { home: {} },
      { places: [{ zip: 'x' }] },
    ];
    const lines = [...valid, ...faults.map((fault) => ({ name: 'a', kind: 'a', ...fault }))];
    folder.write('nodes.jsonl', lines.map((line) => JSON.stringify(line)).join('\n'));
    const { failing, findings } = await scan('node.yaml', 'node', 'nodes.jsonl');
    expect(valid.length).toBeGreaterThan(100);
    expect(failing).toBe(faults.length);
    expect(Math.min(...findings.map(({ first }) => Number(first.slice('line '.length))))).toBe(valid.length + 1);
  });

  test.each([
    ['2.0', 'swagger: "2.0"\ndefinitions:', 'type: string, x-nullable: true', 'minimum: 0, exclusiveMinimum: true'],
    [
      '3.0',
      'openapi: 3.0.3\ncomponents:\n schemas:',
      'type: string, nullable: true',
      'minimum: 0, exclusiveMinimum: true',
    ],
    ['3.1', 'openapi: 3.1.0\ncomponents:\n schemas:', 'type: [string, "null"]', 'exclusiveMinimum: 0'],
  ])('in OpenAPI %s', async (_, start, nullable, positive) => {
    folder.write('api/parts.yaml', 'Day: { type: string, format: date }');
    folder.write(
      'api/api.yaml',
      `${start}
  Pet:
    required: [id, nick, age]
    properties:
      id: { type: integer, readOnly: true, maximum: 9223372036854775807 }
      nick: { ${nullable} }
      age: { type: number, ${positive} }
      born: { $ref: 'parts.yaml#/Day' }
      word: { type: string, format: password }
      lost: { $ref: 'missing.yaml' }`,
    );
    const { Pet, text } = await imported('api/api.yaml', 'pet.yaml');
    expect(Pet.fields).toEqual({
      id: 'integer',
      nick: 'text',
      age: { type: 'decimal', required: true, constraints: { exclusive_min: 0 } },
      born: 'date',
      word: 'text',
      lost: { type: 'json', unconstrained: true },
    });
    expect([Pet.governance.fields, text]).toEqual([
      { word: { log: 'never' } },
      expect.stringContaining('missing.yaml'),
    ]);
  });

  test('in a request body is named after its operation', async () => {
    const content = { 'application/json': { schema: { properties: { qty: { type: 'integer' } } } } };
    const paths = { '/orders': { post: { operationId: 'order', requestBody: { content } } } };
    folder.write('routes.json', JSON.stringify({ openapi: '3.0.3', paths }));
    expect((await imported('routes.json', 'routes.yaml')).order.fields).toEqual({ qty: 'integer' });
  });
});
