import type { ChangeDesc, Text } from "@codemirror/state";

/**
 * The number that a line has after some changes, or undefined if it is gone. It goes where its first word goes. A line
 * that was cut out is looked for among those that were put in, since moving, pasting and undoing work that way.
 */
export function followLine(before: Text, changes: ChangeDesc, after: Text, number: number): number | undefined {
  if (number < 1 || number > before.lines) return undefined;
  const { from, to, text } = before.line(number);
  const start = to - text.trimStart().length;
  const inserted: [first: number, last: number][] = [];
  let isCut = false;
  changes.iterChangedRanges((oldFrom, oldTo, newFrom, newTo) => {
    const takesLineEnd = oldFrom < from || oldTo > to;
    if (oldFrom <= start && oldTo >= to && takesLineEnd) isCut = true;
    if (newTo > newFrom) inserted.push([after.lineAt(newFrom).number, after.lineAt(newTo).number]);
  });
  if (!isCut) return after.lineAt(changes.mapPos(start, 1)).number;

  let nearest: number | undefined;
  for (const [first, last] of text.trim() === "" ? [] : inserted) {
    for (let line = first; line <= last; line++) {
      const isNearer = nearest === undefined || Math.abs(line - number) < Math.abs(nearest - number);
      if (isNearer && after.line(line).text.trim() === text.trim()) nearest = line;
    }
  }
  return nearest;
}
