import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';

const LIFE_SECONDS = 3600;

/** Grants the client `bylaw` tokens for the scope `events`, and publishes the key that a broker checks them with. */
export async function startTokenIssuer(secret: string) {
  const { publicKey, privateKey } = await generateKeyPair('RS256');
  const header = { alg: 'RS256', kid: 'key' };
  const keys = [{ ...(await exportJWK(publicKey)), ...header }];
  let granted = 0;

  const sign = (aud: string) =>
    new SignJWT({ sub: 'bylaw', iss: url, aud, scope: 'events' })
      .setProtectedHeader(header)
      .setIssuedAt()
      .setExpirationTime(`${LIFE_SECONDS}s`)
      .sign(privateKey);

  const server = createServer(async (request, response) => {
    const answer = (status, body) => response.writeHead(status).end(JSON.stringify(body));
    if (request.url === '/keys') return answer(200, { keys });
    if (request.headers.authorization !== `Basic ${btoa(`bylaw:${secret}`)}`)
      return answer(401, { error: 'invalid_client' });
    if ((await text(request)) !== 'grant_type=client_credentials&scope=events')
      return answer(400, { error: 'invalid_request' });
    granted += 1;
    return answer(200, { access_token: await sign('kafka'), token_type: 'Bearer', expires_in: LIFE_SECONDS });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const close = () => server.close().closeAllConnections();
  return { url, keysUrl: `${url}/keys`, tokenUrl: `${url}/token`, sign, granted: () => granted, close };
}
