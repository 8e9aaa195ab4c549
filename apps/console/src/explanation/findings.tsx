import { BookOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Finding } from '#contracts';
import { conceptLink, noteLink } from '../navigation/links.js';
import { Badge } from '../ui/badge.js';
import { Facts } from '../ui/facts.js';
import { anyOf } from '../ui/format.js';
import { Value } from '../ui/value.js';
import { Effect } from './outcome.js';
import { Path } from './path.js';

interface Props {
  readonly findings: readonly Finding[];
  /** Makes each rule a link into the model. A draft's rules are not there yet. */
  readonly entity?: string;
  /** The version that made the findings, in which the links show the rules. */
  readonly version?: number;
  /** Leaves out the next step, which is the requester's. */
  readonly forApprover?: boolean;
}

export function Findings({ findings, entity, version, forApprover }: Props): ReactNode {
  if (findings.length === 0) return <p className="quiet">No rule fired.</p>;
  return (
    <ul className="findings">
      {findings.map((finding, index) => (
        <li key={index} className="stack tight">
          <Heading finding={finding} link={entity && conceptLink(entity, finding.rule, version)} />
          <p className="message">{finding.message}</p>
          <Reasons finding={forApprover ? { ...finding, next: '' } : finding} />
        </li>
      ))}
    </ul>
  );
}

function Heading({ finding, link }: { finding: Finding; link?: string }): ReactNode {
  const { rule, outcome, shadow, overridden, approved, indeterminate, severity } = finding;
  return (
    <div className="row">
      <Effect outcome={outcome} idle={shadow || overridden || approved} />
      <a className="name" href={link}>
        {rule}
      </a>
      {severity && <Badge>{severity}</Badge>}
      {shadow && <Badge>In shadow: no effect</Badge>}
      {overridden && <Badge tone="accent">Overridden</Badge>}
      {approved && <Badge tone="allow">Approved</Badge>}
      {indeterminate && <Badge tone="warn">Could not be ruled out</Badge>}
    </div>
  );
}

export function Because({ values }: { values: Finding['because'] }): ReactNode {
  return values.map(({ path, value, masked, truncated }) => (
    <div key={path}>
      <span className="path-name">{path}</span> is{' '}
      {masked && value === null ? 'hidden from you' : <Value name={path} value={value} exact />}{' '}
      {masked && value !== null && <Badge>Masked</Badge>} {truncated && <Badge>Only the beginning</Badge>}
    </div>
  ));
}

function Items({ items = [], itemCount = 0 }: Pick<Finding, 'items' | 'itemCount'>): ReactNode {
  return (
    <div className="stack tight">
      {items.map(({ path, because, message }) => (
        <div key={path}>
          {because.length > 0 ? <Because values={because} /> : <code>{path}</code>}
          {message && <p className="quiet">{message}</p>}
        </div>
      ))}
      {itemCount > items.length && <p className="quiet">And {itemCount - items.length} more.</p>}
    </div>
  );
}

function Reasons({ finding }: { finding: Finding }): ReactNode {
  const { because, items, itemCount, missing, paths = [], next, override, guidance, sentApproval } = finding;
  // The items at fault say more than the list that holds them.
  const values = because.filter(({ path }) => !items?.some((item) => item.path.startsWith(`${path}[`)));
  const notes = guidance.map(({ id, title }) => (
    <a key={id} className="note-link" href={noteLink(id)}>
      <BookOpen /> {title}
    </a>
  ));
  return (
    <Facts
      items={[
        ['At fault', items && <Items items={items} itemCount={itemCount} />],
        ['Because', values.length > 0 && <Because values={values} />],
        ['Missing', missing.length > 0 && <code>{missing.join(', ')}</code>],
        ['Path', paths.length > 0 && paths.map((trace, index) => <Path key={index} trace={trace} />)],
        ['Approval sent', sentApproval?.message],
        ['Next', next],
        ['Override', override.available && <OverrideTerms override={override} />],
        ['Guidance', notes.length > 0 && notes],
      ]}
    />
  );
}

function OverrideTerms({ override: { roles, path, reasonRequired } }: Pick<Finding, 'override'>): ReactNode {
  return (
    <>
      By {anyOf(path ? [...roles, 'whoever has this path'] : roles)}
      {reasonRequired && ', with a reason'}.{path && <Path trace={path} />}
    </>
  );
}
