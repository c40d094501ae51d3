/** https://tc39.es/ecma262/#sec-additional-properties-of-the-string.prototype-object */

import { type Member, type Members, method } from "../../../objects/js/library/library.ts";
import { toText } from "../../../objects/js/operations/conversions.ts";
import { addConverted, type Conversion } from "./pieces.ts";
import { thisText } from "./receiver.ts";
import { TextBuilder } from "./text-builder.ts";

const quoting: Conversion = { charactersPerStep: 2, convert: (piece) => piece.replaceAll('"', "&quot;") };

const wrapper = (name: string, tag: string, attribute?: string): Member =>
  method(attribute === undefined ? 0 : 1, (realm, receiver, value) => {
    const text = thisText(realm, receiver, name);
    const builder = new TextBuilder();
    if (attribute === undefined) builder.add(realm, `<${tag}>`);
    else {
      builder.add(realm, `<${tag} ${attribute}="`);
      addConverted(realm, builder, toText(realm, value), quoting);
      builder.add(realm, '">');
    }
    builder.add(realm, text);
    builder.add(realm, `</${tag}>`);
    return builder.finish(realm);
  });

const elements = (): [name: string, tag: string, attribute?: string][] => [
  ["anchor", "a", "name"],
  ["big", "big"],
  ["blink", "blink"],
  ["bold", "b"],
  ["fixed", "tt"],
  ["fontcolor", "font", "color"],
  ["fontsize", "font", "size"],
  ["italics", "i"],
  ["link", "a", "href"],
  ["small", "small"],
  ["strike", "strike"],
  ["sub", "sub"],
  ["sup", "sup"],
];

export const htmlMethods = (): Members => Object.fromEntries(elements().map((row) => [row[0], wrapper(...row)]));
