// CodeMirror, loaded when a reader first edits a cell.

import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import {
  bracketMatching,
  indentOnInput,
  indentUnit,
  syntaxHighlighting,
} from "@codemirror/language";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";

/** The keys that run a cell in Jupyter. */
const RUN_KEYS = ["Shift-Enter", "Mod-Enter"];
const CODE_LABEL = "Python code. Shift+Enter runs it. To leave, press Escape and then Tab.";
const PROSE_LABEL = "Your written answer, in Markdown. Shift+Enter typesets it.";

const forCode = () => [
  keymap.of([indentWithTab]),
  python(),
  bracketMatching(),
  indentOnInput(),
  indentUnit.of("    "),
  syntaxHighlighting(classHighlighter),
  EditorView.contentAttributes.of({ "aria-label": CODE_LABEL }),
];

const forProse = () => [
  EditorView.lineWrapping,
  EditorView.contentAttributes.of({ "aria-label": PROSE_LABEL, spellcheck: "true" }),
];

/** Put an editor in the place of the `listing` element. */
export function openEditor(listing, code, { prose, hint, onChange, onRun }) {
  const run = () => {
    onRun();
    return true;
  };
  const extensions = [
    keymap.of([...RUN_KEYS.map((key) => ({ key, run })), ...defaultKeymap, ...historyKeymap]),
    prose ? forProse() : forCode(),
    history(),
    placeholder(hint),
    EditorView.contentAttributes.of({ tabindex: "0" }),
    EditorView.updateListener.of(({ docChanged, state }) => {
      if (docChanged) onChange(state.doc.toString());
    }),
  ];
  const view = new EditorView({ doc: code, extensions });
  listing.replaceWith(view.dom);
  return {
    focus(click) {
      view.focus();
      const anchor = click && view.posAtCoords({ x: click.clientX, y: click.clientY }, false);
      if (anchor) view.dispatch({ selection: { anchor } });
    },
    select: (anchor, head) => view.dispatch({ selection: { anchor, head } }),
    /** Show a text that has come from elsewhere. Undo must not bring back what it replaces. */
    replace(doc) {
      if (doc !== view.state.doc.toString()) view.setState(EditorState.create({ doc, extensions }));
    },
  };
}
