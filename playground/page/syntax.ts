/** What the three editors share: languages, colours and the way out. The colours themselves are in the style sheet. */

import { javascript } from "@codemirror/lang-javascript";
import { HighlightStyle, indentUnit, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Language } from "../../src/index.ts";
import { apfl } from "./apfl-language.ts";

export const LANGUAGES: Record<Language, Extension> = {
  javascript: [javascript(), indentUnit.of("  ")],
  typescript: [javascript({ typescript: true }), indentUnit.of("  ")],
  apfl: [apfl(), indentUnit.of("    ")],
};

const called = [tags.function(tags.variableName), tags.function(tags.propertyName), tags.standard(tags.variableName)];

export const colouring = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, class: "syntax-comment" },
    { tag: [tags.keyword, tags.operator, tags.escape], class: "syntax-keyword" },
    { tag: [tags.string, tags.regexp], class: "syntax-string" },
    { tag: [tags.number, tags.bool, tags.null, tags.atom], class: "syntax-number" },
    { tag: called, class: "syntax-function" },
    { tag: [tags.definition(tags.variableName), tags.className], class: "syntax-definition" },
  ]),
);

const UNTIL_NEXT_KEY = 1e9;

/** After Esc, Tab moves the focus on. CodeMirror's own rule misses an Esc that also closes something. */
export const escapeThenTab = EditorView.domEventObservers({
  keydown({ key }, view) {
    if (key === "Escape") view.setTabFocusMode(UNTIL_NEXT_KEY);
  },
});
