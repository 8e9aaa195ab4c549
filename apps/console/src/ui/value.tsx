import type { ReactNode } from 'react';
import type { Json, JsonObject } from '#language';
import { Facts } from './facts.js';

/** As JSON, so that the text "7", the number 7 and nothing at all look different. */
export function Value({ value }: { value: Json | undefined }): ReactNode {
  if (value === undefined || value === null) return <span className="quiet">empty</span>;
  const line = JSON.stringify(value, null, 1).replace(/\n\s*/g, ' ');
  return <code className="value">{line.length > 70 ? JSON.stringify(value, null, 2) : line}</code>;
}

export function Members({ of }: { of: JsonObject }): ReactNode {
  const members = Object.entries(of);
  if (members.length === 0) return <p className="quiet">Empty.</p>;
  return <Facts items={members.map(([name, value]) => [name, <Value key={name} value={value} />])} />;
}
