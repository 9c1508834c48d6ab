import Mocha from 'mocha';

/** What VS Code calls to run the tests in its extension host. */
export async function run() {
  const mocha = new Mocha({ timeout: 90_000, color: false });
  // Defines `describe` and `it`, which Mocha otherwise does only for files that it loads itself.
  mocha.suite.emit('pre-require', globalThis, 'suite', mocha);
  await import('./suite');
  await import('./roots');
  await import('./tools');
  await import('./walkthrough');
  await import('./two-windows');
  await import('./safety');
  const failures = await new Promise((resolve) => mocha.run(resolve));
  if (failures > 0) throw new Error(`${failures} tests failed.`);
}
