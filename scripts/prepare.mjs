// Builds what the npm package holds. npm runs this before it packs, links or installs Attrix from a git URL.
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, realpathSync, unlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';

const { env } = process;
const real = (folder) => (folder && existsSync(folder) ? realpathSync(folder) : undefined);
const here = real('.');

/** npm also runs this after it has installed Attrix's own dependencies, when nothing needs building. */
const isOwnInstall =
  !['pack', 'publish', 'link', 'run', 'run-script'].includes(env.npm_command) &&
  real(env.npm_config_local_prefix) === here;

/**
 * For a git URL, npm installs the dependencies of its temporary clone with the user's own flags. With --global,
 * that installs none, and leaves a link to the clone in the folder that the package is about to be unpacked in.
 */
function mendGlobalInstall() {
  const place = path.join(
    env.npm_config_global_prefix,
    process.platform === 'win32' ? '' : 'lib',
    'node_modules/attrix',
  );
  if (real(place) === here) {
    unlinkSync(place);
    mkdirSync(place);
  }
  execSync('npm ci --prefix . --global=false --location=project --include=dev --ignore-scripts --no-audit', {
    stdio: 'inherit',
  });
}

if (!isOwnInstall) {
  const isTemporaryClone = here.startsWith(`${real(env.npm_config_cache)}${path.sep}`);
  if (isTemporaryClone && !existsSync('node_modules')) mendGlobalInstall();
  await import('./build.mjs');
  const { thirdPartyNotices } = await import('./notices.mjs');
  const { copyRuntime, NATIVE_PLATFORMS } = await import('./runtime.mjs');
  writeFileSync('dist/third-party-notices.txt', thirdPartyNotices());
  if (env.npm_command === 'publish' || env.ATTRIX_PLATFORMS === 'all') copyRuntime('dist', NATIVE_PLATFORMS);
}
