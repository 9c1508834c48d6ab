/** An edge's curve as SVG paths. Heads are shapes, not markers, so that they take the edge's styles. */
import type { EdgeKind, Position } from '../../src/protocol/graph';
import { between, type Curve, distance, exitTime, partOf, pointOn } from './geometry';

const HEAD = { length: 9, halfWidth: 3.8 };

const write = ({ x, y }: Position): string => `${+x.toFixed(1)} ${+y.toFixed(1)}`;

function head(base: Position, tip: Position): string {
  const scale = HEAD.halfWidth / (distance(base, tip) || 1);
  const wing = (side: number): Position => ({
    x: base.x - side * scale * (tip.y - base.y),
    y: base.y + side * scale * (tip.x - base.x),
  });
  return `M${write(tip)}L${write(wing(1))}L${write(between(base, tip, 0.12))}L${write(wing(-1))}Z`;
}

/** The line stops at each head, so that it does not blunt the tip. */
export function strokesOf(curve: Curve, kind: EdgeKind): { line: string; heads: string } {
  const baseTime = (tipTime: number): number => {
    const tip = pointOn(curve, tipTime);
    return exitTime(curve, (point) => distance(point, tip) < HEAD.length, tipTime, 1 - tipTime);
  };
  const [hasFirst, hasLast] = [kind === 'confounded', kind !== 'mutual'];
  const [start, ...rest] = partOf(curve, hasFirst ? baseTime(0) : 0, hasLast ? baseTime(1) : 1);
  return {
    line: `M${write(start)}C${rest.map(write).join(' ')}`,
    heads: (hasFirst ? head(start, curve[0]) : '') + (hasLast ? head(rest[2], curve[3]) : ''),
  };
}
