/**
 * Keeps the most recently used results. A failure is not kept, so the next use tries again.
 * Callers share work that is under way, so it must not await the checkpoints of any of them.
 */
export class Cache<Value> {
  private readonly entries = new Map<string, Promise<Value>>();

  constructor(
    private readonly size: number,
    private readonly release?: (value: Value) => Promise<void>,
  ) {}

  get(keyParts: unknown, make: () => Promise<Value>): Promise<Value> {
    const key = JSON.stringify(keyParts);
    let entry = this.entries.get(key);
    if (!entry) {
      entry = make();
      entry.catch(() => this.entries.delete(key));
    }
    this.entries.delete(key);
    this.entries.set(key, entry);
    for (const [oldestKey, oldest] of [...this.entries].slice(0, -this.size)) {
      this.entries.delete(oldestKey);
      oldest.then(this.release).catch(() => undefined);
    }
    return entry;
  }
}

/**
 * Keeps the latest result for as long as its owner lives. Unlike a `Cache` it holds only finished work, so `make`
 * may await a job's checkpoints: no other job waits for one that is paused, or fails with one that is cancelled.
 */
export class Latest<Owner extends object, Value> {
  private readonly entries = new WeakMap<Owner, { key: string; value: Value }>();

  async get(owner: Owner, keyParts: unknown[], make: () => Promise<Value>): Promise<Value> {
    const key = JSON.stringify(keyParts);
    const kept = this.entries.get(owner);
    if (kept?.key === key) return kept.value;
    const value = await make();
    this.entries.set(owner, { key, value });
    return value;
  }
}
