import { type CausalGraph, childrenOf } from '../../causal/graph';
import { pickColumns, placeColumns } from '../../learn/columns';
import { range } from '../../math/vectors';
import { emptyRows, pickRows, type Rows } from '../../models/rows';
import { InputError } from '../../protocol/errors';
import type { Domain, Play, SlotKind } from '../domain';
import type { Player } from '../players/players';
import type { Sampler } from './sampler';
import { rowOf } from './wide-components';
import type { Learner } from './wide-mediator';
import { fitSummary, type Summary } from './wide-summary';

export interface WideOptions {
  /** A group with more columns than this is modelled by this many principal components. */
  components?: number;
  /** Adds predictions of a wide group's children in this graph to its components. */
  mediators?: { graph: CausalGraph; learner?: Learner };
  /** The model, if `fit` needs it. It is handed on as a model of the narrow rows. */
  score?: Play['score'];
  seed: number;
  checkpoint: () => Promise<void>;
}

/**
 * Lets any sampler handle groups of hundreds of columns. `fit` gets a domain in which each is a few scores.
 * The model sees only real columns: the row's own, or those of the reference row nearest to the drawn scores.
 */
export async function fitWideSampler<Fitted extends Sampler>(
  domain: Domain,
  fit: (narrow: Domain, score?: Play['score']) => Promise<Fitted>,
  { components = 10, mediators, score, seed, checkpoint }: WideOptions,
): Promise<Fitted> {
  if (!Number.isInteger(components) || components < 1) {
    throw new InputError(`A wide group needs 1 or more principal components, not ${components}.`);
  }
  const summaries = new Map<number, Summary>();
  for (const [player, { kind, slots }] of domain.players.entries()) {
    // One-hot columns are a single category, however many they are.
    if (kind !== 'group' || slots.length <= components) continue;
    const children = mediators ? childrenOf(mediators.graph)[player] : [];
    const options = {
      components,
      mediators: children,
      learner: mediators?.learner ?? 'ridge',
      seed,
      checkpoint,
    };
    summaries.set(player, await fitSummary(domain, player, options));
  }
  if (summaries.size === 0) return fit(domain, score);
  const narrowing = new Narrowing(domain, summaries);
  const fitted = await fit(narrowing.narrowDomain(), score && narrowing.narrowScore(score));
  return { ...fitted, ...widen(fitted, narrowing) };
}

/** Translates between the domain's rows and rows that hold scores in place of wide groups. */
class Narrowing {
  readonly everyone: number[];
  private readonly players: Player[];
  private readonly kinds: SlotKind[] = [];

  constructor(
    readonly domain: Domain,
    readonly summaries: Map<number, Summary>,
  ) {
    this.everyone = range(domain.players.length);
    this.players = domain.players.map((player, index) => {
      const summary = summaries.get(index);
      const kinds = summary
        ? range(summary.width).map((): SlotKind => 'number')
        : player.slots.map((slot) => domain.kinds[slot]);
      return { ...player, slots: kinds.map((kind) => this.kinds.push(kind) - 1) };
    });
  }

  narrowDomain(): Domain {
    return { players: this.players, kinds: this.kinds, rows: this.narrow(this.domain.rows, this.everyone) };
  }

  /** Only the cells of `players` are filled. */
  narrow(rows: Rows, players: number[]): Rows {
    const narrow = emptyRows(rows.count, this.kinds.length);
    for (const player of players) {
      const columns = pickColumns(rows, this.domain.players[player].slots);
      placeColumns(
        this.summaries.get(player)?.scoresOf(columns) ?? columns,
        narrow,
        this.players[player].slots,
      );
    }
    return narrow;
  }

  /** Writes the cells of `players` to `rows`. */
  widen(narrow: Rows, players: number[], rows: Rows): void {
    for (const player of players) {
      const scores = pickColumns(narrow, this.players[player].slots);
      placeColumns(
        this.summaries.get(player)?.columnsNear(scores) ?? scores,
        rows,
        this.domain.players[player].slots,
      );
    }
  }

  narrowScore(score: Play['score'], explained?: Rows): Play['score'] {
    return (narrow) => {
      const rows = emptyRows(narrow.count, this.domain.rows.width);
      this.widen(narrow, this.everyone, rows);
      if (explained) this.restore(narrow, explained, rows);
      return score(rows);
    };
  }

  /** A group that has the scores of the explained row gets its columns back. */
  private restore(narrow: Rows, explained: Rows, rows: Rows): void {
    const own = this.narrow(explained, this.everyone).cells;
    for (const player of this.summaries.keys()) {
      const { slots } = this.domain.players[player];
      const kept = range(narrow.count).filter((row) =>
        this.players[player].slots.every((slot) => rowOf(narrow, row)[slot] === own[slot]),
      );
      placeColumns(
        pickRows(
          pickColumns(explained, slots),
          kept.map(() => 0),
        ),
        rows,
        slots,
        kept,
      );
    }
  }
}

function widen(inner: Sampler, narrowing: Narrowing): Sampler {
  const { tune } = inner;
  return {
    domain: narrowing.domain,
    notes: [...[...narrowing.summaries.values()].flatMap(({ notes }) => notes), ...inner.notes],
    draw: async (request) => {
      const rows = narrowing.narrow(request.rows, request.known);
      const support = await inner.draw({ ...request, rows });
      narrowing.widen(rows, request.wanted, request.rows);
      return support;
    },
    tune:
      tune &&
      (async (play, checkpoint) => {
        const row = narrowing.narrow(play.row, narrowing.everyone);
        const score = narrowing.narrowScore(play.score, play.row);
        return widen(await tune.call(inner, { ...play, row, score }, checkpoint), narrowing);
      }),
  };
}
