/** Checks of the options that `cordon/pool` and `cordon/durable` add to a sandbox's. */

/** Gives the value, which must be a whole number from `least`, or `Infinity` if `mayBeInfinite`. */
export function checkCount(name: string, value: unknown, least: number, mayBeInfinite = false): number {
  const isCount = Number.isSafeInteger(value) || (mayBeInfinite && value === Infinity);
  if (isCount && (value as number) >= least) return value as number;
  const found = typeof value === "number" ? value : `a value of the type ${typeof value}`;
  throw new TypeError(
    `${name} must be a whole number from ${least}${mayBeInfinite ? " or Infinity" : ""}, not ${found}`,
  );
}

/** `rest` is what is left of the options once the known ones are taken out. */
export function refuseUnknown(owner: string, rest: object): void {
  for (const name in rest) throw new TypeError(`${owner} has no option ${name}`);
}
