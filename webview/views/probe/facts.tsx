import type { ReactElement } from 'react';

export function Facts({ facts }: { facts: Record<string, string> }): ReactElement {
  return (
    <dl className="facts">
      {Object.entries(facts).map(([term, fact]) => (
        <div key={term}>
          <dt>{term}</dt>
          <dd>{fact}</dd>
        </div>
      ))}
    </dl>
  );
}
