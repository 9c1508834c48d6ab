import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { readGraphFile } from '../../../src/causal/graph-file';

const folder = mkdtempSync(join(tmpdir(), 'attrix-graph-'));
afterAll(() => rmSync(folder, { recursive: true }));

function read(name, content) {
  writeFileSync(join(folder, name), content);
  return readGraphFile(join(folder, name));
}

it.each([
  ['plain.dag', 'dag { é -> b }'],
  ['wide.dag', Buffer.from('\uFEFFdag {\r\n é -> b\r\n}', 'utf16le')],
  ['legacy.dag', Buffer.from('dag { é -> b }', 'latin1')],
  ['drawn.GV', 'digraph { é -> b }'],
])('reads %s', async (name, content) => {
  expect((await read(name, content)).document.edges).toMatchObject([{ from: 'é', to: 'b' }]);
});

it('keeps line ends, and takes an empty file for an empty graph', async () => {
  expect((await read('windows.dag', 'dag {\r\n}\r\n')).text).toBe('dag {\r\n}\r\n');
  expect((await read('empty.dag', '')).document.nodes).toEqual([]);
});

it.each([
  ['typo.dag', 'dag {\r\n a -> b\r\n b > c\r\n}', '"typo.dag", line 3: Expected a name'],
  ['typo.dot', 'digraph {\n a -> ;\n}', '"typo.dot", line 2: this is not valid DOT'],
  ['loop.dot', 'digraph { a -> b -> a }', '"loop.dot": The arrows form a cycle'],
])('refuses %s', (name, content, message) => expect(read(name, content)).rejects.toThrow(message));
