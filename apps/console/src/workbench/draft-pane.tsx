import { useMemo, useRef, useState, type ReactNode } from 'react';
import { amended, go, useAddress } from '../navigation/address.js';
import { readDocuments } from '../rule-form/yaml-edit.js';
import { Badge } from '../ui/badge.js';
import { Download } from '../ui/download.js';
import { Tabs } from '../ui/tabs.js';
import { amendDraft, isEdited, type Draft } from './draft.js';
import type { Place } from './editor-setup.js';
import { Editor, type EditorHandle } from './editor.js';
import { FORMS } from './forms.js';
import { Problems } from './problems.js';
import type { Check } from './use-check.js';

const TEXT = { name: 'text', title: 'Text' };

/** The draft, in a form or as text, and its problems. Both views show the one text. */
export function DraftPane({ draft, check }: { draft: Draft; check: Check }): ReactNode {
  const address = useAddress();
  const editor = useRef<EditorHandle>(null);
  const [sought, setSought] = useState<Place>();
  const documents = useMemo(() => readDocuments(draft.content), [draft.content]);
  const forms = FORMS.filter(({ suits }) => documents && suits(documents));
  const asked = address.query.get('view');
  const form = asked === null ? forms[0] : forms.find(({ name }) => name === asked);
  const tabs = [...forms, TEXT].map(({ name, title }) => ({
    title,
    href: amended(address, { view: name }),
    current: name === (form ?? TEXT).name,
  }));
  const showText = (): void => go(amended(address, { view: TEXT.name }), { replace: true });
  const goTo = (place: Place): void => {
    setSought(place);
    if (form) showText();
    else editor.current?.goTo(place);
  };
  const type = (content: string): void => {
    // Or else a form would take the editor's place the moment that the text suits it.
    if (asked !== TEXT.name) showText();
    amendDraft({ content });
  };
  const rule = address.query.get('rule');
  return (
    <section className="pane" aria-label="Draft">
      <header className="spread">
        <div className="row">
          <h2>{draft.path.replace(/\.yaml$/, '')}</h2>
          <span className="quiet small">on version {draft.version}</span>
          {isEdited(draft) && <Badge tone="accent">Edited</Badge>}
        </div>
        <Tabs label="Ways to edit" tabs={tabs} />
        <Download filename={draft.path} read={() => draft.content}>
          Download
        </Download>
      </header>
      {form && documents ? (
        <form.View
          text={draft.content}
          documents={documents}
          outlines={check.outlines}
          diagnostics={check.last?.diagnostics ?? []}
          rule={rule}
          onChange={(content) => amendDraft({ content })}
        />
      ) : (
        <Editor
          ref={editor}
          initial={draft.content}
          rule={rule}
          place={sought}
          outlines={check.outlines}
          diagnostics={check.current?.diagnostics}
          onChange={type}
        />
      )}
      <Problems check={check} path={draft.path} onChoose={goTo} />
    </section>
  );
}
