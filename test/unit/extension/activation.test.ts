import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';

/** A built file and the pieces that it needs at once. The others are required in a promise's callback. */
function loadedWith(file: string): string[] {
  const pieces = readFileSync(file, 'utf8').matchAll(/require\("(\.[^"]*chunk-\w+\.js)"\)/g);
  return [file, ...[...pieces].flatMap(([, piece]) => loadedWith(path.join(path.dirname(file), piece)))];
}

test('activation loads little code, and none of zod', () => {
  const code = [...new Set(loadedWith('dist/extension.js'))]
    .map((file) => readFileSync(file, 'utf8'))
    .join('');
  expect(code).toContain('findFiles');
  expect(code).not.toContain('ZodError');
  expect(code.length).toBeLessThan(50_000);
});
