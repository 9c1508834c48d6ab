import path from 'node:path';
import { audit } from '../../src/analyses/audit/audit';
import { UNWATCHED } from '../../src/analyses/job';
import { Loader } from '../../src/analyses/setup/loader';
import type { AuditResult, FindingKind } from '../../src/protocol/results/audit';

/** A folder that a suite in bench/peers wrote. A control has no kind. */
export interface Case {
  name: string;
  kind?: FindingKind | null;
  /** The first finding must name one of these, if there are any. */
  columns: string[];
  hasTrain: boolean;
}

export function auditCase(folder: string, { name, hasTrain }: Case): Promise<AuditResult> {
  const file = (own: string): string => path.join(folder, name, own);
  const sources = {
    model: file('model.onnx'),
    data: file('data.csv'),
    train: hasTrain ? file('train.csv') : undefined,
  };
  return audit({ ...sources, target: 'y', options: {} }, new Loader(), UNWATCHED);
}

export function isFound({ kind, columns }: Case, { findings: [first] }: AuditResult): boolean {
  return (
    first?.kind === kind && (columns.length === 0 || columns.some((name) => first.columns.includes(name)))
  );
}

export const hasError = ({ findings }: AuditResult): boolean =>
  findings.some(({ severity }) => severity === 'error');

export const warnsOfColumn = ({ findings }: AuditResult): boolean =>
  findings.some(({ severity, columns }) => severity === 'warning' && columns.length > 0);
