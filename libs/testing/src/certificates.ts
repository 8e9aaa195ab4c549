import { join } from 'node:path';
import { startProcess } from './cli.js';
import { scratchFolder } from './files.js';

/** The files of a certificate for 127.0.0.1 that is its own authority, and of its key. It needs OpenSSL. */
export async function selfSignedCertificate(name: string): Promise<{ cert: string; key: string }> {
  const folder = scratchFolder();
  const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  const subject = ['-subj', `/CN=${name}`, '-addext', 'subjectAltName=IP:127.0.0.1'];
  const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', key];
  const request = ['req', '-x509', '-days', '2', '-out', cert, ...newKey, ...subject];
  const { code, stderr } = await startProcess('openssl', request).ended;
  if (code !== 0) throw new Error(stderr);
  return { cert, key };
}
