/** Keeps the most recently used results. A failure is not kept, so the next use tries again. */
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
