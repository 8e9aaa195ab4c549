import { Validator, type Schema } from '@cfworker/json-schema';
import { isJsonArray, isJsonObject } from '#language';
import { at, entriesAt, listAt, textAt } from '../../loose.js';
import { oneLine, shortened, unique } from '../../text.js';
import type { Control } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';
import { linkedDocument } from './links.js';
import { idOf } from './relationships.js';

type Finding = Pick<Control, 'status'> & { readonly reason: string };

/** The worst first. A control has the status of its worst requirement. */
const STATUSES: readonly Control['status'][] = ['Not compliant', 'Not configured', 'Not checked', 'Compliant'];
const MOST_FAULTS = 3;

/** What CALM's own control-requirement.json asks of every configuration. Requirements extend it by its URL. */
const BASE_MEMBERS = ['control-id', 'name', 'description'];
const BASE_URL = /"(https?:[^"#]*\/meta\/control-requirement\.json)#?"/g;

export function controlsOf(files: ProjectFiles, path: string, subject: string, controls: unknown): Control[] {
  const named = isJsonArray(controls)
    ? controls.map((one) => [textAt(one, 'name') || idOf(one) || textAt(one, 'control-id'), one] as const)
    : entriesAt(controls);
  return named.map(([name, control]) => {
    const requirements = member(control, 'requirement-url') === undefined ? listAt(control, 'requirements') : [control];
    const findings = requirements.map((requirement) => check(files, path, requirement));
    return {
      ...{ name, subject, path, description: textAt(control, 'description') },
      status: STATUSES.find((status) => findings.some((finding) => finding.status === status)) ?? 'Not checked',
      reasons: findings.length > 0 ? findings.map(({ reason }) => reason) : ['It names no requirement.'],
    };
  });
}

/** Before release 1.0 these names began with "control-". */
const member = (requirement: unknown, name: string): unknown =>
  at(requirement, name) ?? at(requirement, `control-${name}`);

/** A requirement is a JSON Schema, and is met if its configuration is valid by it. */
function check(files: ProjectFiles, from: string, requirement: unknown): Finding {
  const [url, configUrl] = [textAt(member(requirement, 'requirement-url')), textAt(member(requirement, 'config-url'))];
  const unchecked = (reason: string): Finding => ({ status: 'Not checked', reason });
  if (url === '') return unchecked('A requirement has no requirement-url.');
  const inline = member(requirement, 'config');
  if (inline === undefined && configUrl === '') {
    return { status: 'Not configured', reason: `No configuration is given for ${url}.` };
  }
  const schema = linkedDocument(files, from, url);
  if (!schema) return unchecked(`The requirement ${url} was not found in the project.`);
  const config = inline === undefined ? linkedDocument(files, from, configUrl) : { path: '', document: inline };
  if (!config) return unchecked(`The configuration ${configUrl} was not found in the project.`);

  const subject = config.path || 'The configuration';
  try {
    const faults = faultsOf(config.document, schema.document);
    return faults.length === 0
      ? { status: 'Compliant', reason: `${subject} meets ${schema.path}.` }
      : { status: 'Not compliant', reason: `${subject} does not meet ${schema.path}: ${faults.join(' ')}` };
  } catch (error) {
    const cause = error instanceof Error ? (error.message.split('\n')[0] ?? '') : '';
    return unchecked(`${schema.path} could not be applied: ${shortened(cause, 200)}`);
  }
}

const CONSTRAINING = /^(\$ref|properties|patternProperties|required|allOf|anyOf|oneOf|if|not|const|enum)$/;

function faultsOf(config: unknown, schema: unknown): string[] {
  // Any JSON object is a schema that everything meets, which would pass for compliance.
  if (!isJsonObject(schema) || !Object.keys(schema).some((key) => CONSTRAINING.test(key))) {
    throw new Error('it is not a JSON Schema that requires anything.');
  }
  const text = JSON.stringify(schema);
  const validator = new Validator(JSON.parse(text) as Schema, '2020-12', false);
  for (const url of unique([...text.matchAll(BASE_URL)].map(([, found = '']) => found))) {
    const properties = Object.fromEntries(BASE_MEMBERS.map((name) => [name, { type: 'string' } as const]));
    if (url !== textAt(schema, '$id')) validator.addSchema({ type: 'object', required: BASE_MEMBERS, properties }, url);
  }
  const { errors } = validator.validate(config);
  // The others only say that a part of the configuration has one of these.
  const causes = errors.filter(({ keyword }) => !/^(properties|items|allOf|\$ref|false)$/.test(keyword));
  return unique(
    (causes.length > 0 ? causes : errors).map(({ instanceLocation, error }) =>
      oneLine(error.replace(/^(Instance|String|Array)\b/, decodeURI(instanceLocation).slice(2) || 'it')),
    ),
  ).slice(0, MOST_FAULTS);
}
