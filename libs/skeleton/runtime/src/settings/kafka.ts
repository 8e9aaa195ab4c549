import { z } from 'zod';
import { endpoint, flag, list, number, type CrossCheck } from './kinds.js';

const isBroker = (text: string): boolean => /^[\w.-]+:\d+$/.test(text) && URL.canParse(`tcp://${text}`);
const isSaslExtension = (text: string): boolean => /^(?!auth=)[a-z]+=[ -~]+$/i.test(text);

export const kafkaSettings = {
  KAFKA_BROKERS: list(isBroker, 'kafka-1:9092,kafka-2:9092')
    .optional()
    .describe('`host:port` of some brokers, with commas between. With it, `serve` sends its events to Kafka too.'),
  KAFKA_TLS: flag().default(false).describe('Whether to reach Kafka by TLS.'),
  KAFKA_TLS_CA_FILE: z.string().optional().describe("A PEM file of the authorities to trust, in place of Node's."),
  KAFKA_TLS_CERT_FILE: z.string().optional().describe('A PEM certificate, for brokers that ask clients for one.'),
  KAFKA_TLS_KEY_FILE: z.string().optional().describe('The PEM key of that certificate.'),
  KAFKA_SASL_MECHANISM: z
    .enum(['plain', 'scram-sha-256', 'scram-sha-512', 'oauthbearer'])
    .optional()
    .describe('How to sign in to Kafka. Needs the user name and the password, or a token file.'),
  KAFKA_SASL_USERNAME: z.string().optional().describe('The SASL user name, or the OAuth client id.'),
  KAFKA_SASL_PASSWORD: z.string().optional().describe('The SASL password, or the OAuth client secret.'),
  KAFKA_OAUTH_TOKEN_URL: endpoint('https://id.example/token')
    .optional()
    .describe('For `oauthbearer`: where to get tokens by the client credentials grant.'),
  KAFKA_OAUTH_SCOPE: z.string().optional().describe('The scope to ask for there.'),
  KAFKA_OAUTH_TOKEN_FILE: z
    .string()
    .optional()
    .describe('In place of that URL: a file that holds a token, and that something else renews.'),
  KAFKA_OAUTH_EXTENSIONS: list(isSaslExtension, 'logicalCluster=lkc-1,identityPoolId=pool-1')
    .optional()
    .describe('SASL extensions that the brokers ask for: `name=value`, with commas between.'),
  KAFKA_COMPRESSION: z
    .enum(['none', 'gzip', 'snappy', 'lz4', 'zstd'])
    .default('gzip')
    .describe('The codec of the batches that Bylaw sends. It reads all of them.'),
  KAFKA_TOPIC_PARTITIONS: number().int().min(1).default(3).describe('Partitions of each topic that Bylaw creates.'),
  KAFKA_TOPIC_REPLICAS: number()
    .int()
    .min(1)
    .optional()
    .describe('The replication factor of each topic that Bylaw creates. Without it: one for each broker, up to 3.'),
  KAFKA_GROUP_PREFIX: z
    .string()
    .regex(/^[\w.-]+$/, 'may hold letters, digits, ".", "_" and "-"')
    .default('bylaw')
    .describe('What the names of consumer groups begin with.'),
};

export function checkKafka({ settings, needs, refuse }: CrossCheck<typeof kafkaSettings>): void {
  needs('KAFKA_TLS_CA_FILE', 'KAFKA_TLS');
  needs('KAFKA_TLS_CERT_FILE', 'KAFKA_TLS', 'KAFKA_TLS_KEY_FILE');
  needs('KAFKA_TLS_KEY_FILE', 'KAFKA_TLS_CERT_FILE');
  needs('KAFKA_SASL_USERNAME', 'KAFKA_SASL_MECHANISM');
  if (!settings.KAFKA_OAUTH_TOKEN_FILE) needs('KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD');
  const tokenSources = [settings.KAFKA_OAUTH_TOKEN_URL, settings.KAFKA_OAUTH_TOKEN_FILE].filter(Boolean).length;
  if (settings.KAFKA_SASL_MECHANISM !== 'oauthbearer') {
    if (tokenSources > 0) refuse('KAFKA_SASL_MECHANISM', 'must be oauthbearer where a token URL or file is set');
  } else if (tokenSources !== 1) {
    refuse('KAFKA_SASL_MECHANISM', 'oauthbearer needs either KAFKA_OAUTH_TOKEN_URL or KAFKA_OAUTH_TOKEN_FILE');
  }
}
