import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

export const PYTHON = process.env.ATTRIX_TEST_PYTHON ?? 'python3';

// Idle threads of the numeric libraries spin, which costs more than these small models do.
process.env.OMP_NUM_THREADS = process.env.OPENBLAS_NUM_THREADS = '1';

/** Why tests that need these modules are skipped, if they are. A named interpreter must have them all. */
export function lacks(modules) {
  const check = `import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, ${JSON.stringify(modules)})))`;
  if (spawnSync(PYTHON, ['-c', check]).status === 0) return undefined;
  const reason = `${PYTHON} lacks one of ${modules.join(', ')}; ATTRIX_TEST_PYTHON names another interpreter`;
  if (process.env.ATTRIX_TEST_PYTHON) throw new Error(reason);
  return reason;
}

export function runPython(source, ...args) {
  return execFileSync(PYTHON, ['-B', '-c', source, ...args], { encoding: 'utf8', stdio: 'pipe' });
}

export function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // Where nothing collects an orphan, it stays listed as a zombie.
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}
