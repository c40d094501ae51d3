/** What the browser keeps between visits, as JSON. It may refuse to, and then the page works without. */

const PREFIX = "cordon.";

class Store {
  /** Merely naming the storage throws where it is turned off. */
  constructor(private readonly storage: () => Storage) {}

  keys(): string[] {
    try {
      return Object.keys(this.storage()).flatMap((key) => (key.startsWith(PREFIX) ? key.slice(PREFIX.length) : []));
    } catch {
      return [];
    }
  }

  /** Null if there is nothing that can be read. */
  read(key: string): unknown {
    try {
      return JSON.parse(this.storage().getItem(PREFIX + key) ?? "null");
    } catch {
      return null;
    }
  }

  /** Null removes the key. Gives false if the storage is full or turned off. */
  write(key: string, value: unknown): boolean {
    try {
      if (value === null) this.storage().removeItem(PREFIX + key);
      else this.storage().setItem(PREFIX + key, JSON.stringify(value));
      return true;
    } catch {
      return false;
    }
  }
}

/** All tabs share this one. */
export const browserStore = new Store(() => localStorage);
export const tabStore = new Store(() => sessionStorage);
