/** Maps the items with a checkpoint before each and after the last, for work that is slow only all together. */
export async function mapInTurns<Item, Value>(
  items: readonly Item[],
  checkpoint: () => Promise<void>,
  map: (item: Item, at: number) => Value,
): Promise<Value[]> {
  const values: Value[] = [];
  for (const [at, item] of items.entries()) {
    await checkpoint();
    values.push(map(item, at));
  }
  await checkpoint();
  return values;
}
