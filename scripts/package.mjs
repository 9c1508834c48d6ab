// Makes attrix.vsix for this machine, or for the target named: `npm run package -- darwin-arm64`.
// The target `wasm` has no native runtime and installs anywhere. `all` makes a release's files in out/vsix.
import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { thirdPartyNotices } from './notices.mjs';
import { copyRuntime, NATIVE_PLATFORMS, THIS_PLATFORM } from './runtime.mjs';

const STAGE = 'out/package';
const RELEASE = 'out/vsix';

/** Copies all but the runtime to a folder of its own, so that vsce need not look through the checkout. */
function stage() {
  rmSync(STAGE, { recursive: true, force: true });
  const filter = (file) => !/(node_modules|__pycache__|\.map|\.d\.ts)$/.test(file);
  for (const part of ['README.md', 'dist', 'media'])
    cpSync(part, `${STAGE}/${part}`, { recursive: true, filter });
  writeFileSync(`${STAGE}/dist/third-party-notices.txt`, thirdPartyNotices());
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  const forNpm = ['files', 'exports', 'types', 'scripts', 'allowScripts', 'devDependencies'];
  for (const key of forNpm) delete manifest[key];
  writeFileSync(`${STAGE}/package.json`, JSON.stringify(manifest, null, 2));
  writeFileSync(`${STAGE}/.vscodeignore`, '');
}

async function pack(target, file) {
  copyRuntime(`${STAGE}/dist`, [target]);
  await createVSIX({
    cwd: path.resolve(STAGE),
    // The marketplace offers a package with no target to every platform that has none of its own.
    target: target === 'wasm' ? undefined : target,
    packagePath: path.resolve(file),
    dependencies: false,
    allowMissingRepository: true,
    skipLicense: true,
    // A marketplace can show the README's pictures only from a public repository.
    rewriteRelativeLinks: 'repository' in JSON.parse(readFileSync('package.json', 'utf8')),
  });
}

const asked = process.argv[2] ?? THIS_PLATFORM;
stage();
if (asked === 'all') {
  mkdirSync(RELEASE, { recursive: true });
  for (const target of [...NATIVE_PLATFORMS, 'wasm']) await pack(target, `${RELEASE}/attrix-${target}.vsix`);
} else await pack(asked, 'attrix.vsix');
rmSync(STAGE, { recursive: true });
