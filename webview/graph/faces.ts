/** What each card says, for the page and for the saved picture alike. */
import { INTERVAL_WIDTH, numberFormat } from '../../src/protocol/wording/describe';
import type { GraphEdge, GraphNode } from '../../src/protocol/graph';
import type { GraphStudy, Tints } from '../../src/protocol/messages/graph-view';
import { listOf } from '../../src/protocol/words';

export interface Face {
  name: string;
  kind: 'column' | 'group' | 'target' | 'latent' | 'unknown';
  /** Under the name: the row's value, or else what kind of node this is. */
  detail: string;
  members?: number;
  isUnread: boolean;
  /** `share` runs from −1 to 1, as a share of the row's largest attribution. */
  attribution?: { text: string; interval?: string; share: number };
  /** All of it in words, for screen readers and tooltips. */
  description: string;
}

const KIND_DETAILS = {
  column: '',
  group: '',
  target: 'target',
  latent: 'latent',
  unknown: 'not in the data',
};

function largestOf(tints?: Tints): number {
  // A change that is all noise must not look as strong as a real one.
  const reach = tints?.criticalValue ?? 0;
  const nodes = tints?.nodes ?? [];
  return Math.max(
    0,
    ...nodes.flatMap(({ value, standardError }) => [Math.abs(value), reach * standardError]),
  );
}

export function formatOf(tints?: Tints): ReturnType<typeof numberFormat> {
  const largest = largestOf(tints) || Math.abs(tints?.prediction ?? 0);
  // A card has room for about four figures, and a leading zero takes one.
  return numberFormat(largest, largest < 1 ? 2 : 3);
}

function kindOf({ name, latent, columns }: GraphNode, unknown: string[], target?: string): Face['kind'] {
  if (latent) return 'latent';
  if ([name, ...(columns ?? [])].some((column) => unknown.includes(column))) return 'unknown';
  if (columns) return 'group';
  return name === target ? 'target' : 'column';
}

export function facesOf(nodes: GraphNode[], unknown: string[], study?: GraphStudy, tints?: Tints): Face[] {
  const [largest, format] = [largestOf(tints), formatOf(tints)];
  const reach = tints?.criticalValue ?? INTERVAL_WIDTH;
  const [isChange, noun] = study?.showsChange ? [true, 'share of the change'] : [false, 'attribution'];
  return nodes.map((node) => {
    const { name, columns } = node;
    const kind = kindOf(node, unknown, study?.target);
    const tint = tints?.nodes.find((found) => found.name === name);
    const attribution = tint && {
      text: format(tint.value, true),
      interval: tint.standardError > 0 ? `±${format(reach * tint.standardError)}` : undefined,
      share: tint.value / (largest || 1),
    };
    const isUnread = tint?.isRead === false;
    const isBystander = !tint && largest > 0 && tints?.status === 'done';
    const detail =
      KIND_DETAILS[kind] ||
      (columns
        ? columns.join(', ')
        : (tint?.cell ?? (isBystander ? (isChange ? 'no mechanism' : 'not a feature') : '')));
    const description = [
      kind === 'column' && tint && !isChange ? `${name} = ${tint.cell}` : name,
      columns ? `a group of ${listOf(columns, 8)}` : (!tint || isChange) && kind === 'column' && detail,
      KIND_DETAILS[kind],
      attribution && `${noun} ${attribution.text} ${attribution.interval ?? ''}`.trim(),
      isUnread && 'never read by the model',
    ];
    const members = columns?.length;
    return {
      name,
      kind,
      detail,
      members,
      isUnread,
      attribution,
      description: description.filter(Boolean).join(', '),
    };
  });
}

/** How strongly a card is tinted, from 0 to 1. Text stays legible at the strongest. */
export function tintOpacity(share: number): number {
  return Math.min(0.08, 1.5 * Math.abs(share)) + 0.34 * Math.abs(share);
}

export const EDGE_SIGNS = { cause: '→', confounded: '↔', mutual: '—' };

export function describeEdge({ from, to, kind, unsettled }: GraphEdge): string {
  if (kind === 'confounded') return `${from} and ${to} share a hidden cause`;
  if (kind === 'mutual') return `${from} and ${to} act on each other`;
  return `${from} causes ${to}${unsettled ? ', direction unsettled' : ''}`;
}
