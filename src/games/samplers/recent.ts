/** Keeps results until they hold `capacity` numbers, and then forgets the oldest. */
export class Recent<Value> {
  private readonly entries = new Map<string, Value>();
  private held = 0;

  constructor(
    private readonly sizeOf: (value: Value) => number,
    private readonly capacity = 2 ** 22,
  ) {}

  get(key: string, make: () => Value): Value {
    const found = this.entries.get(key);
    if (found !== undefined) return found;
    const value = make();
    this.held += this.costOf(value);
    if (this.held > this.capacity) this.forgetHalf();
    this.entries.set(key, value);
    return value;
  }

  /** Half at once, because finding a map's oldest entry slows down with each one deleted. */
  private forgetHalf(): void {
    for (const [key, value] of this.entries) {
      if (this.held <= this.capacity / 2) return;
      this.held -= this.costOf(value);
      this.entries.delete(key);
    }
  }

  /** The key and the objects around the numbers take room too. */
  private costOf(value: Value): number {
    return this.sizeOf(value) + 64;
  }
}
