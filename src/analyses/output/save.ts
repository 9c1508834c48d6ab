import { realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { type Content, writeAtomically } from '../../data/files';
import { csvLines } from '../../data/csv/write-csv';
import { parquetPieces } from '../../data/parquet/write-parquet';
import { InputError } from '../../protocol/errors';
import type { Report } from './report';

export type OwnFormat = '.dag' | '.sarif' | '.html' | '.onnx' | '.parquet';

type Format = (report: Report) => Content;

const FORMATS: Record<string, Format> = {
  '.json': jsonOf,
  '.dag': (report) => [report.graph ?? ''],
  '.sarif': (report) => [JSON.stringify(report.sarif?.(), null, 2), '\n'],
  '.html': (report) => [report.html?.() ?? ''],
  '.onnx': (report) => report.onnx?.() ?? [],
  '.csv': (report) => {
    const { header, rows } = report.table();
    return csvLines(header, rows);
  },
  '.parquet': (report) => {
    const { header, rows } = report.table();
    return parquetPieces(header, rows);
  },
};

/** Refuses, before any work is done, a file that could not be written or that the analysis reads. */
export async function checkDestination(file: string, inputs: string[]): Promise<void> {
  const folder = await stat(path.dirname(file)).catch(() => undefined);
  if (!folder?.isDirectory()) {
    throw new InputError(
      `Cannot write "${file}": its folder does not exist. Create the folder, or choose another.`,
    );
  }
  if ((await stat(file).catch(() => undefined))?.isDirectory())
    throw new InputError(`Cannot write "${file}": it is a folder. Give the name of a file.`);
  const real = (name: string): Promise<string> => realpath(name).catch(() => path.resolve(name));
  const taken = await Promise.all(inputs.map(real));
  if (taken.includes(await real(file))) {
    throw new InputError(
      `"${file}" is one of the inputs, and saving there would destroy it. Choose another name.`,
    );
  }
}

export function saveReport(report: Report, file: string, own?: OwnFormat): Promise<void> {
  return writeAtomically(file, formatOf(file, own)(report), { scratch: report.scratch?.folder });
}

export const endingsOf = (own?: OwnFormat): string[] =>
  own === '.parquet' ? ['.json', '.csv', own] : ['.json', ...(own ? [own] : []), '.csv'];

export function formatOf(file: string, own?: OwnFormat): Format {
  const endings = endingsOf(own);
  const ending = path.extname(file).toLowerCase();
  if (endings.includes(ending)) return FORMATS[ending];
  throw new InputError(`Cannot tell which format to write "${file}" in. End it in ${endings.join(' or ')}.`);
}

export function jsonOf(report: Report): Iterable<string> {
  return report.json?.() ?? jsonPieces(report.result);
}

/** JSON in pieces, because the whole of a large result can exceed the longest string. */
function* jsonPieces(result: object): Generator<string> {
  let opening = '{';
  for (const [key, value] of Object.entries(result)) {
    if (value === undefined) continue;
    yield `${opening}${JSON.stringify(key)}:`;
    opening = ',';
    if (!Array.isArray(value) || value.length === 0) yield JSON.stringify(value);
    else {
      for (let at = 0; at < value.length; at += 1000) {
        yield `${at === 0 ? '[' : ','}${JSON.stringify(value.slice(at, at + 1000)).slice(1, -1)}`;
      }
      yield ']';
    }
  }
  yield '}\n';
}
