import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, selfSignedCertificate } from '#testing';
import { startBroker } from '../../../../../../tools/kafka/broker.js';
import { startTokenIssuer } from './token-issuer.js';

export const PASSWORD = 'correct-horse';

/** A broker with two more listeners: TLS that demands a client's certificate, and SASL inside TLS. */
export async function startSecureBroker() {
  const folder = scratchFolder();
  const [server, client] = await Promise.all(['server', 'client'].map(selfSignedCertificate));
  const keystore = join(folder, 'keystore.pem');
  writeFileSync(keystore, Buffer.concat([readFileSync(server.key), readFileSync(server.cert)]));
  const login = (mechanism: string, module: string) => ({
    [`listener.name.sasl_ssl.${mechanism}.sasl.jaas.config`]: `org.apache.kafka.common.security.${module};`,
  });
  const issuer = await startTokenIssuer(PASSWORD);
  const broker = await startBroker({
    jvm: [`-Dorg.apache.kafka.sasl.oauthbearer.allowed.urls=${issuer.keysUrl}`],
    folder,
    protocols: ['SSL', 'SASL_SSL'],
    scram: [256, 512].map((bits) => `SCRAM-SHA-${bits}=[name=bylaw,password=${PASSWORD}]`),
    properties: {
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': keystore,
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': client.cert,
      'listener.name.ssl.ssl.client.auth': 'required',
      'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER',
      ...login('plain', `plain.PlainLoginModule required user_bylaw="${PASSWORD}"`),
      ...login('scram-sha-256', 'scram.ScramLoginModule required'),
      ...login('scram-sha-512', 'scram.ScramLoginModule required'),
      ...login('oauthbearer', 'oauthbearer.OAuthBearerLoginModule required'),
      'listener.name.sasl_ssl.oauthbearer.sasl.server.callback.handler.class':
        'org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallbackHandler',
      'sasl.oauthbearer.jwks.endpoint.url': issuer.keysUrl,
      'sasl.oauthbearer.expected.issuer': issuer.url,
      'sasl.oauthbearer.expected.audience': 'kafka',
    },
  });
  return { broker, server, client, issuer };
}
