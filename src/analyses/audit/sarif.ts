import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { version } from '../../../package.json';
import { type AuditResult, type Finding, FINDING_KINDS, KIND_TITLES } from '../../protocol/results/audit';
import type { Layout } from '../../protocol/layout';
import type { Study } from '../../protocol/options/options';
import { layoutOf } from '../setup/layout';
import type { Loader } from '../setup/loader';

const SCHEMA = 'https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json';
const LEVELS = { error: 'error', warning: 'warning', info: 'note' };
const MOST_PLACES = 50;

/** The findings as a SARIF 2.1.0 log. Those that are silenced are in it, as suppressed. */
export async function sarifOf(
  { findings, silenced }: AuditResult,
  study: Study,
  loader: Loader,
): Promise<object> {
  const results = [];
  for (const finding of [...findings.map((own) => ({ ...own, reason: undefined })), ...silenced]) {
    const { id, kind, severity, columns, rows, message, remedy, reason } = finding;
    const file = study[finding.file] ?? study.data;
    // Asking for a row makes it use the table that is loaded already.
    const layout = await layoutOf({ file, rows: [0, ...rows.slice(0, MOST_PLACES)], reading: study }, loader);
    const [first, ...others] = regionsOf(finding, layout);
    const located = (region?: object): object => ({
      physicalLocation: { artifactLocation: { uri: uriOf(file) }, region },
    });
    results.push({
      ruleId: kind,
      ruleIndex: FINDING_KINDS.indexOf(kind),
      level: LEVELS[severity],
      // Square brackets would make a link of a column's name.
      message: { text: `${message} ${remedy}`.replace(/[[\]]/g, '\\$&') },
      locations: [located(first)],
      relatedLocations: others.map((region, at) => ({ id: at + 1, ...located(region) })),
      partialFingerprints: { 'findingId/v1': id },
      suppressions: reason === undefined ? [] : [{ kind: 'external', justification: reason }],
      properties: { id, columns },
    });
  }
  const rules = FINDING_KINDS.map((id) => ({ id, shortDescription: { text: KIND_TITLES[id] } }));
  return {
    $schema: SCHEMA,
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'Attrix', version, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
}

/** SARIF counts lines and columns from 1. A file that is not text has none. */
function regionsOf({ anchor, columns }: Finding, { header, rows }: Layout): object[] {
  if (anchor === 'rows')
    return rows.slice(1).map(({ line, nextLine }) => ({ startLine: line + 1, endLine: nextLine }));
  if (!header) return [];
  const cells = columns
    .slice(0, MOST_PLACES)
    .flatMap((name) => header.cells.find(({ column }) => column === name)?.span ?? [])
    .map(({ start, end }) => ({
      startLine: start.line + 1,
      startColumn: start.character + 1,
      endLine: end.line + 1,
      endColumn: end.character + 1,
    }));
  return cells.length > 0 ? cells : [{ startLine: header.line + 1 }];
}

/** Code scanning matches paths that are relative to the checkout, where the command is run. */
function uriOf(file: string): string {
  const relative = path.relative(process.cwd(), file);
  const steps = relative.split(path.sep);
  return steps[0] === '..' || path.isAbsolute(relative)
    ? pathToFileURL(file).href
    : steps.map(encodeURIComponent).join('/');
}
