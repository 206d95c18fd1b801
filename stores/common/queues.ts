// Writes wait here, in the process, where waiting holds no connection.

export type Release = () => void;

/** Lets so many in at once. */
export class Places {
  #free: number;
  readonly #waiting: Release[] = [];

  constructor(count: number) {
    this.#free = count;
  }

  async take(): Promise<Release> {
    if (this.#free > 0) this.#free--;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    return () => {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#free++;
    };
  }
}

/** A turn only saves conflicts, so a hook that hangs must not hold up the others for longer than this. */
const LONGEST_TURN_MS = 1000;

/** One at a time for each key, in the order of asking. */
export class Turns {
  readonly #last = new Map<string, Promise<void>>();

  async take(key: string): Promise<Release> {
    const before = this.#last.get(key);
    let pass!: Release;
    const mine = new Promise<void>((resolve) => (pass = resolve));
    this.#last.set(key, mine);
    await before;

    const release = (): void => {
      clearTimeout(timer);
      if (this.#last.get(key) === mine) this.#last.delete(key);
      pass();
    };
    const timer = setTimeout(release, LONGEST_TURN_MS);
    return release;
  }
}
