import { autocompletion } from '@codemirror/autocomplete';
import { setDiagnostics } from '@codemirror/lint';
import { EditorView } from '@codemirror/view';
import { useEffect, useEffectEvent, useImperativeHandle, useRef, type ReactNode, type Ref } from 'react';
import type { Outline } from '#contracts';
import { completeDraft } from './completion.js';
import { markOf, offsetOf, offsetOfRule, SETUP, type Diagnostic, type Place } from './editor-setup.js';

export interface EditorHandle {
  goTo(place: Place): void;
}

interface Props {
  readonly ref: Ref<EditorHandle>;
  /** From then on the editor holds the text. */
  readonly initial: string;
  /** The cursor starts at this rule. */
  readonly rule: string | null;
  /** Or here, where a problem was chosen. */
  readonly place?: Place;
  /** Whose names it completes. */
  readonly outlines: readonly Outline[];
  /** Of the text as it is now. Until they come, the last ones move with the edits. */
  readonly diagnostics?: readonly Diagnostic[];
  readonly onChange: (text: string) => void;
}

export function Editor({ ref, initial, rule, place, outlines, diagnostics, onChange }: Props): ReactNode {
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const report = useEffectEvent(onChange);
  const known = useEffectEvent(() => outlines);
  const start = useEffectEvent(() => ({
    doc: initial,
    place,
    anchor: rule === null ? undefined : offsetOfRule(initial, rule),
  }));

  useEffect(() => {
    const { doc, anchor, place: chosen } = start();
    const listener = EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) report(state.doc.toString());
    });
    const editor = new EditorView({
      doc,
      parent: host.current ?? undefined,
      extensions: [
        SETUP,
        listener,
        autocompletion({ icons: false, override: [(context) => completeDraft(context, known())] }),
      ],
      selection: { anchor: anchor ?? 0 },
      scrollTo: anchor === undefined ? undefined : EditorView.scrollIntoView(anchor, { y: 'start', yMargin: 60 }),
    });
    view.current = editor;
    if (chosen) moveTo(editor, chosen);
    return () => editor.destroy();
  }, []);

  useEffect(() => {
    if (!view.current || !diagnostics) return;
    const { state } = view.current;
    view.current.dispatch(
      setDiagnostics(
        state,
        diagnostics.map((diagnostic) => markOf(state.doc, diagnostic)),
      ),
    );
  }, [diagnostics]);

  useImperativeHandle(ref, () => ({
    goTo(target) {
      if (view.current) moveTo(view.current, target);
    },
  }));

  return <div ref={host} className="editor" />;
}

function moveTo(editor: EditorView, place: Place): void {
  editor.dispatch({ selection: { anchor: offsetOf(editor.state.doc, place) }, scrollIntoView: true });
  editor.focus();
}
