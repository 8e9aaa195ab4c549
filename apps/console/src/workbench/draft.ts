import { z } from 'zod';
import { fileSchema, jsonObjectSchema } from '#contracts';
import { Stored } from '../session/stored.js';

const draftSchema = fileSchema.extend({
  /** The text as it was opened or last published. Anything else is work that must not be lost. */
  original: z.string(),
  /** The version that it was written against, and that a publish is pinned to. */
  version: z.int(),
  reason: z.string().optional(),
  /** The last replay, and the text that it ran. */
  replay: z.object({ id: z.string(), content: z.string() }).optional(),
});

/** A request for a decision, as the text typed into each input, over the logged request that it started from. */
const trialSchema = z.object({ seed: jsonObjectSchema, typed: z.record(z.string(), z.string()) });

export type Draft = z.output<typeof draftSchema>;
export type Trial = z.output<typeof trialSchema>;

export const draft = new Stored('bylaw.draft', draftSchema);
export const trial = new Stored('bylaw.trial', trialSchema);
const trialOwner = new Stored('bylaw.trial-owner', z.string());

/** A tried record and an Instance may hold what only one person may see. Any token may read the rest of the model. */
export function forgetRestricted(): void {
  trial.set(undefined);
  if (/^[ -]*(instance:|type: *instance)/im.test(draft.get()?.content ?? '')) draft.set(undefined);
}

export function claimWorkbench(person: string): void {
  if (trialOwner.get() !== person) forgetRestricted();
  trialOwner.set(person);
}

export const isEdited = ({ content, original }: Draft): boolean => content !== original;
export const filesOf = ({ path, content }: Pick<Draft, 'path' | 'content'>): z.output<typeof fileSchema>[] => [
  { path, content },
];

export function amendDraft(changes: Partial<Draft>): void {
  const current = draft.get();
  if (current) draft.set({ ...current, ...changes });
}
