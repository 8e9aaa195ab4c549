import { withoutSecrets } from './secrets.js';

test.each([
  'export db_password=§',
  'psql "host=db password=§"',
  "connect(apiKey='§')",
  'curl "https://example.com/?api_key=§&page=1"',
  'curl -s -u me:§ https://example.com',
  'curl -H "Authorization: Bearer §" https://example.com',
  'curl -H "x-api-key: §" https://example.com',
  'run --db-password § --verbose',
  '{ API_KEY: §, PORT: 1 }',
  '{"DB_PASSWORD":"§"}',
  String.raw`{"start": "run --token \"§\""}`,
])('the secret in %s is hidden, and nothing else', (text) => {
  expect(withoutSecrets(text.replace('§', 'c0rrect-horse'))).toBe(text.replace('§', 'REDACTED'));
});

test.each([
  'curl -H "Authorization: Bearer $TOKEN" -u me:$PASSWORD',
  'run --token <token> --password --verbose',
  'connect(token=read_token(), password=password)',
  'password: { type: string }',
  'API_KEY: *shared',
  'Add the --token flag. API_TOKEN: whatever the server printed.',
  '{"USE_TOKEN": true}',
  'docker run -u 1000:1000 app',
])('%s holds no secret, and stays', (text) => {
  expect(withoutSecrets(text)).toBe(text);
});
