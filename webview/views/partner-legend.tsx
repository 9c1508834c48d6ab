import type { ReactElement } from 'react';
import type { FeaturePoints } from '../../src/protocol/requests';
import { colouringOf } from '../charts/colouring';
import { useTheme } from '../charts/theme';

const SHORT = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

/** What the colours of a dependence plot stand for. */
export function PartnerLegend({ name, points }: { name: string; points: FeaturePoints }): ReactElement {
  const { ends, keys } = colouringOf(points, useTheme());
  return (
    <>
      <span>
        Coloured by its strongest partner, <strong>{name}</strong>:
      </span>
      {ends && (
        <span>
          {SHORT.format(ends[0])} <span className="ramp" /> {SHORT.format(ends[1])}
        </span>
      )}
      {keys.map(({ label, colour }) => (
        <span key={colour}>
          <span className="swatch" style={{ background: colour }} />
          {label}
        </span>
      ))}
    </>
  );
}
