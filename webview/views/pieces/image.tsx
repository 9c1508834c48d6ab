import { type MouseEvent, type ReactElement, useMemo, useState } from 'react';
import type { ImagePlaces, PiecesView } from '../../../src/protocol/results/pieces';
import { ChartCard } from '../../components/chart-card';
import { IconButton } from '../../components/controls';
import type { TabProps } from '../tab';
import { Legend, Readout } from './readout';
import { Frame, type PiecesProps, type Spot } from './frame';
import { overlay } from './overlay';
import { pictureOf, pieceAt } from './picture';

/** Why the model predicts what it does for one image. */
export function Image({ state, remedy, openTab }: PiecesProps & Partial<TabProps>): ReactElement {
  return (
    <>
      <Frame state={state} remedy={remedy}>
        {(view, spot) =>
          view.subject.kind === 'image' && <HeatMap view={view} where={view.subject} spot={spot} />
        }
      </Frame>
      {openTab && (
        <p className="actions">
          <button className="link" onClick={() => openTab('Acquire')}>
            Which pieces would be enough, and in what order?
          </button>
        </p>
      )}
    </>
  );
}

function HeatMap({ view, where, spot }: { view: PiecesView; where: ImagePlaces; spot: Spot }): ReactElement {
  const [isPlain, setIsPlain] = useState(false);
  const picture = useMemo(() => pictureOf(where, view.pixels ?? ''), [view]);
  const figure = useMemo(
    () => overlay(picture, view.explained?.explanation, spot.pieces, isPlain),
    [picture, spot.pieces.join(), isPlain],
  );
  const point = ({ target, nativeEvent: { offsetX, offsetY } }: MouseEvent): void => {
    if (!(target instanceof HTMLCanvasElement)) return;
    const piece = pieceAt(
      picture,
      { width: target.clientWidth, height: target.clientHeight },
      offsetX,
      offsetY,
    );
    if (piece !== spot.pieces[0]) spot.set(piece === undefined ? [] : [piece]);
  };
  return (
    <div onMouseMove={point} onMouseLeave={() => spot.set([])}>
      <ChartCard
        name="pieces"
        title="What each piece adds"
        summary="The image as the model sees it, with each piece tinted by its attribution"
        figure={figure}
        legend={
          <>
            <Legend view={view} />
            <IconButton
              icon="eye"
              label="Show the image without tints"
              pressed={isPlain}
              onClick={() => setIsPlain(!isPlain)}
            />
          </>
        }
      >
        <Readout view={view} spot={spot} />
      </ChartCard>
    </div>
  );
}
