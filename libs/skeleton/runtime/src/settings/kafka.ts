import { z } from 'zod';
import { flag, list, number, type CrossCheck } from './kinds.js';

const isBroker = (text: string): boolean => /^[\w.-]+:\d+$/.test(text) && URL.canParse(`tcp://${text}`);

export const kafkaSettings = {
  KAFKA_BROKERS: list(isBroker, 'kafka-1:9092,kafka-2:9092')
    .optional()
    .describe('`host:port` of some brokers, with commas between. With it, `serve` sends its events to Kafka too.'),
  KAFKA_TLS: flag().default(false).describe('Whether to reach Kafka by TLS.'),
  KAFKA_TLS_CA_FILE: z.string().optional().describe("A PEM file of the authorities to trust, in place of Node's."),
  KAFKA_TLS_CERT_FILE: z.string().optional().describe('A PEM certificate, for brokers that ask clients for one.'),
  KAFKA_TLS_KEY_FILE: z.string().optional().describe('The PEM key of that certificate.'),
  KAFKA_SASL_MECHANISM: z
    .enum(['plain', 'scram-sha-256', 'scram-sha-512'])
    .optional()
    .describe('How to sign in to Kafka. Needs the user name and the password.'),
  KAFKA_SASL_USERNAME: z.string().optional().describe('The SASL user name.'),
  KAFKA_SASL_PASSWORD: z.string().optional().describe('The SASL password.'),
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

export function checkKafka({ needs }: CrossCheck<typeof kafkaSettings>): void {
  needs('KAFKA_TLS_CA_FILE', 'KAFKA_TLS');
  needs('KAFKA_TLS_CERT_FILE', 'KAFKA_TLS', 'KAFKA_TLS_KEY_FILE');
  needs('KAFKA_TLS_KEY_FILE', 'KAFKA_TLS_CERT_FILE');
  needs('KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD');
  needs('KAFKA_SASL_USERNAME', 'KAFKA_SASL_MECHANISM');
}
