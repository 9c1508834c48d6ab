import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { InputError } from '../../protocol/errors';
import { isPythonModel, splitModelPath } from '../../protocol/study/model-files';
import { filesOf, type Sources } from '../../protocol/study/sources';
import { listOf, quote } from '../../protocol/words';

/** What an assistant's tools may read and run. */
export interface Reach {
  roots: { name: string; folder: string }[];
  /** The files of the studies that the user has opened, wherever they lie. */
  opened: string[];
  isTrusted: boolean;
}

/** The one file that a path means. It may start with its root's name, as it does in the editor's lists. */
export function findFile(written: string, reach: Reach): string {
  const { file, member } = splitModelPath(written.replaceAll('\\', '/'));
  const readings = reach.roots.flatMap(({ name, folder }) => [
    path.resolve(folder, file),
    ...(file.startsWith(`${name}/`) ? [path.resolve(folder, file.slice(name.length + 1))] : []),
  ]);
  const places = [...new Set(path.isAbsolute(file) ? [path.resolve(file)] : readings)];
  // Nothing outside is even looked for, since a path may name another machine.
  const within = places.filter((place) => isWithin(place, reach));
  if (within.length === 0) throw outside(written);
  const found = within.filter((place) => existsSync(place));
  if (found.length === 1) return member === undefined ? found[0] : `${found[0]}:${member}`;
  throw new InputError(
    found.length === 0
      ? `The workspace has no file ${quote(written)}. Search for it, and call again with its path.`
      : `${quote(written)} is in several workspace folders. Call again with one of: ${found.join(', ')}.`,
  );
}

/** Refuses a study that reads outside the workspace, also through a link, or that would run untrusted code. */
export function checkReach(study: Sources, reach: Reach): void {
  const files = filesOf(study);
  for (const file of files) checkFile(file, reach);
  const code = files.filter(isPythonModel).map((file) => path.basename(file));
  if (code.length > 0 && !reach.isTrusted) {
    throw new InputError(
      `${listOf(code)} would run code in Python, and this workspace is not trusted. ` +
        'Use an ONNX, XGBoost or LightGBM file, or tell the user, who alone can grant trust.',
    );
  }
}

export function checkFile(file: string, reach: Reach): void {
  if (!mayRead(file, reach)) throw outside(file);
}

export function mayRead(file: string, reach: Reach): boolean {
  if (reach.opened.includes(file)) return true;
  const roots = reach.roots.map(({ name, folder }) => ({ name, folder: real(folder) }));
  return isWithin(file, reach) && (!existsSync(file) || isWithin(real(file), { ...reach, roots }));
}

const real = (file: string): string => (existsSync(file) ? realpathSync(file) : file);

function isWithin(file: string, { roots, opened }: Reach): boolean {
  const holds = ({ folder }: { folder: string }): boolean => {
    const way = path.relative(folder, file);
    return way.split(path.sep)[0] !== '..' && !path.isAbsolute(way);
  };
  return opened.includes(file) || roots.some(holds);
}

function outside(file: string): InputError {
  return new InputError(
    `${file} is outside the workspace. Ask the user to add its folder, or to open it with "Attrix: Explain Predictions".`,
  );
}
