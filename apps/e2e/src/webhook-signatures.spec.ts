import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { startBylaw, until } from '#testing';

const SECRET = `whsec_${randomBytes(32).toString('base64')}`;

/** The signature of release 0.1.0. */
const byText = (body: string, headers): string =>
  `v1,${createHmac('sha256', SECRET).update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`).digest('base64')}`;

/** Each notification is checked in the way that its message names. */
const CHECKS = {
  'standard, Zoë': (body, headers) => Boolean(new Webhook(SECRET).verify(body, headers)),
  'one of the list': (body, headers) => headers['webhook-signature'].split(' ').includes(byText(body, headers)),
  'the whole header': (body, headers) => headers['webhook-signature'] === byText(body, headers),
};

test('a whsec_ secret suits the Standard Webhooks library, and receivers that key with its text', async () => {
  const accepted: string[] = [];
  const receiver = createServer(async (request, response) => {
    const body = await text(request);
    const { message } = JSON.parse(body).data;
    const isValid = CHECKS[message](body, request.headers);
    if (isValid) accepted.push(message);
    response.writeHead(isValid ? 204 : 401).end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  try {
    const api = await startBylaw({
      BYLAW_WEBHOOK_URL: `http://127.0.0.1:${(receiver.address() as AddressInfo).port}`,
      BYLAW_WEBHOOK_SECRET: SECRET,
      BYLAW_ENGINE: 'builtin',
      BYLAW_ANALYTICS: 'off',
    });
    const rule = {
      id: 'tell',
      scope: 'action',
      trigger: 'before_commit',
      when: 'title is not null',
      outcome: 'notify',
      notify: ['ops'],
      message: '{{title}}',
    };
    await api.publish({ entity: 'ticket', fields: { title: 'text' }, governance: { rules: [rule] } });
    for (const title of Object.keys(CHECKS)) await api.decide({ entity: 'ticket', record: { title } });
    await until('three deliveries', () => accepted.length === 3);
    expect(accepted.sort()).toEqual(Object.keys(CHECKS).sort());
  } finally {
    receiver.close().closeAllConnections();
  }
});
