/** The kinds of module that are JavaScript's own. */

import { makeString } from "../../heap/strings.ts";
import { makeNativeClosure } from "../../objects/js/kinds/function.ts";
import { defineClosure } from "../../objects/js/library/library.ts";
import { ANY_EXTENSION, moduleLanguages } from "../../runtime/modules/module-source.ts";
import { makeImmutableBuffer } from "../builtins/binary/buffer-data.ts";
import { kindNamed } from "../builtins/binary/element-kinds.ts";
import { viewOfBuffer } from "../builtins/binary/view.ts";
import { compileCommonJs, compileModule } from "../compiler/index.ts";

moduleLanguages.add(ANY_EXTENSION, {
  compile(source, format, budget) {
    const wrapper = format === "commonjs" ? compileCommonJs(source, budget) : undefined;
    return wrapper === undefined ? compileModule(source, budget) : { code: wrapper };
  },
});

const constant = defineClosure("constant module", (_realm, _receiver, _args, callee) => callee.s0);

moduleLanguages.add("type text", {
  prepare: (realm, _filename, { text }) => makeNativeClosure(realm, constant, makeString(realm.meter, text)),
});

// https://tc39.es/proposal-import-bytes/
moduleLanguages.add("type bytes", {
  prepare(realm, _filename, { binary, text }) {
    realm.meter.chargeText(text.length);
    const bytes = binary ?? new TextEncoder().encode(text);
    const array = viewOfBuffer(realm, kindNamed("Uint8Array"), makeImmutableBuffer(realm, bytes), 0, bytes.length);
    return makeNativeClosure(realm, constant, array);
  },
});
