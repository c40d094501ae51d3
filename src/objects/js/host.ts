/** What built-ins need of the embedder. The sandbox provides it, and no snapshot holds it. */
export interface Host {
  /** Undefined if output is dropped. */
  readonly console: ((level: string, text: string) => void) | undefined;
  /** Milliseconds since 1970. */
  now(): number;
  readonly timeZone: string;
  /** For the first random number; the sequence is then the sandbox's state. */
  readonly seed: number;
}
