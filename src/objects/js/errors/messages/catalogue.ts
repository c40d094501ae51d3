import { Registry } from "../../library/library.ts";

// biome-ignore lint/suspicious/noExplicitAny: each message states its own parameters
export type Message = (...args: any[]) => string;

/** Every error message of JavaScript, by the name that guest-language built-ins use. Each family has a file here. */
export const catalogue = new Registry<Message>("message");

/** From guest code, a string or number argument arrives as it is, and any other value as `describe` gives it. */
export function defineMessages<T extends Record<string, Message>>(table: T): T {
  for (const name in table) catalogue.add(name, table[name]);
  return table;
}
