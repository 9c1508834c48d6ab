// Builds what the npm package holds. npm runs this before it packs, links or installs Attrix from a git URL.
import { realpathSync, writeFileSync } from 'node:fs';

const { npm_command: command, npm_config_local_prefix: project, ATTRIX_PLATFORMS } = process.env;

// It also runs after an install of Attrix's own dependencies, when nothing needs building.
const isOwnInstall =
  !['pack', 'publish', 'link', 'run', 'run-script'].includes(command) &&
  project !== undefined &&
  realpathSync(project) === realpathSync('.');

if (!isOwnInstall) {
  await import('./build.mjs');
  const { thirdPartyNotices } = await import('./notices.mjs');
  const { copyRuntime, NATIVE_PLATFORMS } = await import('./runtime.mjs');
  writeFileSync('dist/third-party-notices.txt', thirdPartyNotices());
  if (command === 'publish' || ATTRIX_PLATFORMS === 'all') copyRuntime('dist', NATIVE_PLATFORMS);
}
