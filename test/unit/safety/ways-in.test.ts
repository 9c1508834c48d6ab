import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { capabilities, contributes } from '../../../package.json';

/** The source files that match. Whoever adds one has a new way in or out to guard. */
function sourcesWith(pattern, folder = 'src') {
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  return files
    .filter((name) => pattern.test(readFileSync(path.join(folder, name), 'utf8')))
    .map((name) => name.replaceAll(path.sep, '/'))
    .sort();
}

test("the only programs that are started are Attrix's own and Python, which asks for trust", () => {
  expect(sourcesWith(/child_process|createTerminal|executeTask|startDebugging/)).toEqual([
    'cli/address-limit.ts',
    'extension/jobs/worker-client.ts',
    'library/call.ts',
    'models/python/interpreter.ts',
  ]);
});

test('no workspace can change a setting that takes free text', () => {
  const settings = Object.entries(contributes.configuration.properties);
  const free = settings.filter(
    ([, setting]) => !['boolean', 'number'].includes(setting.type) && !setting.enum,
  );
  expect(free.map(([key, { scope }]) => [key, scope])).toEqual([['attrix.python', 'machine']]);
  expect(capabilities.untrustedWorkspaces.restrictedConfigurations).toContain('attrix.python');
});

test('every page gets the policy, and every listener to a page parses its messages', () => {
  expect(sourcesWith(/webview\.html\b|enableScripts|enableCommandUris/)).toEqual(['extension/views/page.ts']);
  expect(sourcesWith(/onDidReceiveMessage/)).toEqual(
    sourcesWith(/onDidReceiveMessage\(\(message: unknown\)[^}]*Schema\.parse\(message\)/),
  );
});

test('no page makes markup of a string, so React keeps names and cells as text', () => {
  const markup =
    /innerHTML|outerHTML|insertAdjacentHTML|document\.write|srcdoc|DOMParser|createContextualFragment/i;
  expect(sourcesWith(markup, 'webview')).toEqual([]);
  expect(sourcesWith(/createRoot/, 'webview')).not.toEqual([]);
});
