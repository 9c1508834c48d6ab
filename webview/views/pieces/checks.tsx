import type { ReactElement, ReactNode } from 'react';
import {
  interactionFormat,
  measuredText,
  noInteractionText,
  subsetName,
} from '../../../src/protocol/results/interactions';
import { CERTIFIED_RANKS, type PiecesView, type PiecesWish } from '../../../src/protocol/results/pieces';
import { describeRanks } from '../../../src/protocol/results/ranks';
import { certifierName } from '../../../src/protocol/results/stability';
import { countOf, percent } from '../../../src/protocol/words';
import { IconButton, Notice } from '../../components/controls';
import { PlainTable } from '../../components/plain-table';
import { send } from '../../host';
import type { Spot } from './frame';

interface Props {
  view: PiecesView;
  spot: Spot;
  isBusy: boolean;
}

export function Pairs({ view, spot, isBusy }: Props): ReactElement {
  const { pairs } = view;
  const strongest = pairs?.strongest ?? [];
  const clear = strongest.filter((pair) => pair.clear);
  const format = interactionFormat(strongest);
  const rows = (pairs?.exact ? clear : strongest).map((pair) => [
    <Pointer view={view} spot={spot} names={pair.features} />,
    measuredText(pair, format),
    pair.clear ? (pair.value > 0 ? 'more together' : 'less together') : 'within the noise',
  ]);
  const save = (): void => {
    const header = ['piece 1', 'piece 2', 'interaction', 'standard error', 'clear'];
    const cells = strongest.map((pair) => [
      ...pair.features,
      pair.value,
      pair.standardError,
      String(pair.clear),
    ]);
    send({ type: 'saveChart', name: 'pairs', content: { format: 'csv', header, rows: cells } });
  };
  return (
    <section className="card" data-chart="pairs">
      <header>
        <h2>Pairs that act together</h2>
        {rows.length > 0 && <IconButton icon="desktop-download" label="Save as CSV" onClick={save} />}
      </header>
      {!pairs && (
        <Ask view={view} wish={{ pairs: true }} cost={view.budgets.values} isBusy={isBusy}>
          Find pairs
        </Ask>
      )}
      {pairs?.problem && <Notice kind="warning">{pairs.problem}</Notice>}
      {pairs && !pairs.problem && (
        <>
          {clear.length === 0 && <p>{noInteractionText(pairs.exact)}</p>}
          {rows.length > 0 && <PlainTable header={['Pair', 'Interaction', '']} rows={rows} alignment="lrl" />}
          <p className="hint">
            What two pieces add beyond their own effects: Shapley interactions,{' '}
            {pairs.exact ? 'exact' : 'estimated'}, from {countOf(pairs.modelRows, 'model row')}.
            {!pairs.exact && ' With so many pairs, a plain interval that excludes 0 is not enough to count.'}
          </p>
        </>
      )}
    </section>
  );
}

export function Ranks({ view, spot, isBusy }: Props): ReactElement {
  const { ranks, subject } = view;
  const names = subject.places.map(({ name }) => name);
  const measuredOf = (name: string): { value: number; standardError: number } => ({
    value: ranks!.values[names.indexOf(name)],
    standardError: ranks!.standardErrors[names.indexOf(name)],
  });
  const shown = ranks?.ranking.slice(0, CERTIFIED_RANKS + 1) ?? [];
  const format = interactionFormat(
    shown.map((name) => ({ ...measuredOf(name), features: [name], clear: true })),
  );
  return (
    <section className="card" data-chart="ranks">
      <header>
        <h2>Certified ranks</h2>
      </header>
      {ranks ? (
        <>
          <PlainTable
            header={['Rank', 'Piece', 'Attribution', '']}
            rows={shown.map((name, rank) => [
              rank + 1,
              <Pointer view={view} spot={spot} names={[name]} />,
              measuredText(measuredOf(name), format),
              rank < ranks.certified ? 'certified' : ranks.tied.includes(name) ? 'tied' : '',
            ])}
            alignment="rlrl"
          />
          <p className="hint">
            Tested {certifierName(ranks.method)} on {countOf(ranks.modelRows, 'model row')}:{' '}
            {describeRanks(ranks)}. The chance that a wrong rank is certified is at most{' '}
            {percent(ranks.alpha)}.
          </p>
        </>
      ) : (
        <Ask view={view} wish={{ ranks: true }} cost={view.budgets.ranks} isBusy={isBusy}>
          Certify the top {CERTIFIED_RANKS}
        </Ask>
      )}
    </section>
  );
}

/** Asks for one more check, and keeps those that are there. */
function Ask({
  view,
  wish,
  cost,
  isBusy,
  children,
}: Omit<Props, 'spot'> & { wish: PiecesWish; cost: number; children: ReactNode }): ReactElement {
  const present = { pairs: view.pairs && true, ranks: view.ranks && true };
  return (
    <p className="actions">
      <button
        className="secondary"
        disabled={isBusy}
        onClick={() => send({ type: 'ask', activity: 'pieces', wish: { ...present, ...wish } })}
      >
        {children}
      </button>
      <span className="hint">Takes up to {countOf(cost, 'model row')}.</span>
    </p>
  );
}

/** Names some pieces, and picks them out while it has the pointer or the focus. */
function Pointer({ view, spot, names }: Omit<Props, 'isBusy'> & { names: string[] }): ReactElement {
  const pick = (): void =>
    spot.set(names.map((wanted) => view.subject.places.findIndex(({ name }) => name === wanted)));
  return (
    <button className="link" onMouseEnter={pick} onFocus={pick} onClick={pick}>
      {subsetName({ features: names })}
    </button>
  );
}
