import { Handle, type Node, type NodeProps, Position } from '@xyflow/react';
import type { CSSProperties, ReactElement } from 'react';
import { Icon } from '../components/controls';
import { type Face, tintOpacity } from './faces';

export type CardNode = Node<{ face: Face; marks: string; isCurrent: boolean }, 'card'>;

const KIND_ICONS: Partial<Record<Face['kind'], string>> = {
  target: 'target',
  unknown: 'warning',
  group: 'layers',
};

export const CURRENT_ID = 'current';

export function Card({ data: { face, marks, isCurrent }, isConnectable }: NodeProps<CardNode>): ReactElement {
  const { name, kind, detail, attribution, isUnread, members, description } = face;
  const share = attribution?.share ?? 0;
  const icon = KIND_ICONS[kind];
  const style = {
    '--tone': share < 0 ? 'var(--lowers)' : 'var(--raises)',
    '--tint': `${100 * tintOpacity(share)}%`,
    '--share': Math.abs(share),
  } as CSSProperties;
  return (
    <>
      <div
        id={isCurrent ? CURRENT_ID : undefined}
        className={`node ${kind} ${isUnread ? 'unread' : ''} ${attribution ? 'valued' : ''} ${marks}`}
        style={style}
        role="img"
        aria-roledescription="node"
        aria-label={marks.includes('selected') ? `${description}, selected` : description}
        title={description}
        data-node={name}
      >
        <div className="line">
          <span className="name">{name}</span>
          {isUnread && <Icon name="eye-closed" />}
          {icon && <Icon name={icon} />}
          {kind === 'group' && <span className="members">{members}</span>}
        </div>
        {(detail || attribution) && (
          <div className="line">
            <span className="detail">{detail}</span>
            {attribution && <span className="value">{attribution.text}</span>}
            {attribution?.interval && <span className="interval">{attribution.interval}</span>}
          </div>
        )}
        {attribution && <span className="meter" />}
      </div>
      <Handle
        type="source"
        position={Position.Bottom}
        className="handle nokey"
        isConnectable={isConnectable}
        title="Drag to another node to draw an edge"
      >
        <Icon name="arrow-down" />
      </Handle>
    </>
  );
}
