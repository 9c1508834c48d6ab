import { type ReactElement, useMemo } from 'react';
import type { CrowdPoints } from '../../../src/protocol/messages/crowd';
import { colouringOf } from '../../charts/colouring';
import { useTheme } from '../../charts/theme';

const SHORT = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

/** What the colours of a dependence plot stand for. */
export function PartnerLegend({ name, points }: { name: string; points: CrowdPoints }): ReactElement {
  const theme = useTheme();
  const { ends, keys } = useMemo(() => colouringOf(points, theme), [points, theme]);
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
