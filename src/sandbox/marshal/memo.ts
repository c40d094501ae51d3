/** Most copies have a container or two, for which a host Map would cost more than the copy. */
const MAX_SEARCHED = 8;
/** A host Map fails at 2 ** 24 entries. */
const MAX_IN_ONE_MAP = 2 ** 23;

/** The copies made so far, by what they were made from. */
export class Memo<Source, Copy> {
  readonly sources: Source[] = [];
  private readonly first: Copy[] = [];
  private maps: Map<Source, Copy>[] | undefined = undefined;

  get(source: Source): Copy | undefined {
    const { sources, first, maps } = this;
    for (let i = 0; i < first.length; i++) if (sources[i] === source) return first[i];
    if (maps === undefined) return undefined;
    for (const map of maps) {
      const copy = map.get(source);
      if (copy !== undefined) return copy;
    }
    return undefined;
  }

  add(source: Source, copy: Copy): void {
    if (this.sources.push(source) <= MAX_SEARCHED) {
      this.first.push(copy);
      return;
    }
    this.maps ??= [new Map()];
    if (this.maps[0].size === MAX_IN_ONE_MAP) this.maps.unshift(new Map());
    this.maps[0].set(source, copy);
  }
}
