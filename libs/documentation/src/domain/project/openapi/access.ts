import { at, entriesAt, keysAt, listAt, textAt, textsAt } from '../../loose.js';
import { asCode, asSentence, capitalised } from '../../text.js';
import type { SecurityScheme } from '../facts.js';
import { plainProse } from '../prose.js';

/** Where an API is served, and what a caller must present. */

export function serversOf(document: unknown): string[] {
  const [host, basePath] = [textAt(document, 'host'), textAt(document, 'basePath').replace(/\/$/, '')];
  const schemes = textsAt(document, 'schemes');
  const swagger = host && schemes.length > 0 ? schemes.map((scheme) => `${scheme}://${host}`) : [host];
  const openApi = listAt(document, 'servers').map((server) =>
    textAt(server, 'url').replace(
      /\{(\w+)\}/g,
      (all, name: string) => textAt(server, 'variables', name, 'default') || all,
    ),
  );
  return [...swagger.map((origin) => origin + basePath), ...openApi].filter((url) => url !== '' && url !== '/');
}

export function securitySchemeOf(name: string, scheme: unknown): SecurityScheme {
  const description = asSentence(plainProse(textAt(scheme, 'description')));
  return { name, description: [kindOf(scheme), description].filter(Boolean).join(' ') };
}

function kindOf(scheme: unknown): string {
  const value = (key: string): string => textAt(scheme, key);
  switch (value('type')) {
    case 'apiKey':
      return `An API key in the ${value('in') === 'query' ? 'query parameter' : value('in')} ${asCode(value('name'))}.`;
    case 'basic':
    case 'http': {
      const format = value('bearerFormat') && ` (${value('bearerFormat')})`;
      return `HTTP ${capitalised(value('scheme') || 'basic')} authentication${format}.`;
    }
    case 'oauth2': {
      const flows = value('flow') ? [[value('flow'), scheme] as const] : entriesAt(scheme, 'flows');
      return ['OAuth 2.', ...flows.map(([name, flow]) => oauthFlow(name, flow))].join(' ');
    }
    case 'openIdConnect':
      return `OpenID Connect, discovered at ${asCode(value('openIdConnectUrl'))}.`;
    case 'mutualTLS':
      return 'A TLS client certificate.';
    default:
      return asSentence(value('type'));
  }
}

function oauthFlow(name: string, flow: unknown): string {
  const [authorization, token] = [textAt(flow, 'authorizationUrl'), textAt(flow, 'tokenUrl')];
  const scopes = keysAt(flow, 'scopes').map(asCode).join(', ');
  const details = [
    authorization && `authorization at ${asCode(authorization)}`,
    token && `tokens from ${asCode(token)}`,
    scopes && `scopes ${scopes}`,
  ].filter(Boolean);
  return `The ${name} flow${details.length > 0 ? ': ' : ''}${details.join('; ')}.`;
}

/** An operation's own requirement replaces the API's. Empty where neither says anything. */
export function securityOf(operation: unknown, document: unknown): string {
  const stated = at(operation, 'security') ?? at(document, 'security');
  if (stated === undefined) return '';
  const withScopes = ([name, scopes]: readonly [string, unknown]): string =>
    textsAt(scopes).length > 0 ? `${asCode(name)} (${textsAt(scopes).join(', ')})` : asCode(name);
  const alternatives = listAt(stated).map((all) => entriesAt(all).map(withScopes).join(' and ') || 'none');
  return alternatives.join(', or ') || 'none';
}
