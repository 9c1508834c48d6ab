import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';

/** Where the public datasets and any ready-made models are. */
export interface Folders {
  data: string;
  models: string;
}

/** A virtual environment, with the version of Python that its packages want. */
interface Stack {
  environment: string;
  requirements: string;
  version: string;
}

const PEERS = stack('bench/.venv', 'requirements.txt', '3.12');
/** pyDVL and DoWhy need NumPy 1, which the other peers refuse. */
const NUMPY_1 = stack('bench/.venv-numpy1', 'requirements-numpy1.txt', '3.11');
/** PyTorch is large, and only the export of the real networks needs it. */
const NETWORKS = stack('out/bench/.venv', 'requirements-networks.txt', '3.11');
const INTERPRETER = process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python';

function stack(environment: string, requirements: string, version: string): Stack {
  return { environment, requirements: path.join('bench/peers', requirements), version };
}

/** Makes a virtual environment, unless it matches the requirements already. */
function install({ environment, requirements, version }: Stack): void {
  const stamp = path.join(environment, 'installed.txt');
  const wanted = readFileSync(requirements, 'utf8');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  const variable = `PYTHON_${version.replace('.', '_')}`;
  const base = [process.env[variable], `python${version}`, process.env.PYTHON].find(
    (name) => name && spawnSync(name, ['--version']).status === 0,
  );
  if (!base)
    throw new Error(`These peers need Python ${version}. Install it, or set ${variable} to its path.`);
  console.error(`  Installing the Python peers in ${environment}`);
  execFileSync(base, ['-m', 'venv', environment], { stdio: 'inherit' });
  execFileSync(path.join(environment, INTERPRETER), ['-m', 'pip', 'install', '--quiet', '-r', requirements], {
    stdio: 'pipe',
  });
  writeFileSync(stamp, wanted);
}

/** Runs a script of bench/peers and returns the JSON on its last line, if it prints any. */
export function python<Output>(script: string, ...args: (string | number)[]): Output {
  return runIn(PEERS, script, args);
}

export function pythonWithNumpy1<Output>(script: string, ...args: (string | number)[]): Output {
  return runIn(NUMPY_1, script, args);
}

export function pythonWithNetworks(script: string, ...args: string[]): void {
  runIn(NETWORKS, script, args);
}

function runIn<Output>(stack: Stack, script: string, args: (string | number)[]): Output {
  install(stack);
  const command = [path.join('bench/peers', script), ...args.map(String)];
  const output = execFileSync(path.join(stack.environment, INTERPRETER), command, {
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
    stdio: 'pipe',
  });
  return JSON.parse(output.trim().split('\n').at(-1) || 'null') as Output;
}

export function dataFile({ data }: Folders, name: string): string {
  const file = path.join(data, name);
  if (existsSync(file)) return file;
  throw new Error(
    `${file} is missing. Pass --data FOLDER; docs/performance.md says where the files come from.`,
  );
}

/** The folder of a ready-made model, or else of one trained from `dataset` by bench/peers/train.py. */
export function modelFolder(folders: Folders, name: string, dataset: string): string {
  const [given, own] = [path.join(folders.models, name), path.join('out/bench', name)];
  if (existsSync(path.join(given, 'model.onnx'))) return given;
  if (!existsSync(path.join(own, 'model.onnx'))) {
    mkdirSync(own, { recursive: true });
    python('train.py', name, path.dirname(dataFile(folders, dataset)), own);
  }
  return own;
}
