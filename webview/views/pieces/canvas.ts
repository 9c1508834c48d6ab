import type { Chart } from 'chart.js';
import { BASE_OPTIONS, type Figure } from '../../charts/parts';
import type { Theme } from '../../charts/theme';
import { type Picture, placeIn } from './picture';

const HEIGHT = 340;
/** Leaves room for labels on a thin strip. */
const LEAST_HEIGHT = 40;
const LABEL_RADIUS = 9;

/** Draws a picture's pieces. Lines and labels lie on the image and not on the page, so they are black and white. */
export interface Brush {
  /** The image through a CSS filter, or as it is. */
  image(filter?: string): void;
  /** These pieces, in their own colours. */
  reveal(pieces: number[]): void;
  tint(piece: number, colour: string): void;
  borders(): void;
  outline(pieces: number[]): void;
  label(piece: number, text: string, isLight: boolean): void;
}

export function pictureFigure(
  picture: Picture,
  table: Figure['table'],
  paint: (brush: Brush, theme: Theme) => void,
): Figure {
  const { crop } = picture.where;
  const draw = (chart: Chart, theme: Theme): void => {
    chart.ctx.save();
    paint(brushFor(picture, chart, theme), theme);
    chart.ctx.restore();
  };
  return {
    height: Math.max(LEAST_HEIGHT, Math.min(HEIGHT, (1.4 * HEIGHT * crop[3]) / crop[2])),
    config: (theme) => ({
      type: 'scatter',
      data: { datasets: [] },
      options: { ...BASE_OPTIONS, events: [], scales: { x: { display: false }, y: { display: false } } },
      plugins: [{ id: 'picture', afterDraw: (chart) => draw(chart, theme) }],
    }),
    table,
  };
}

function brushFor(picture: Picture, { ctx: context, width, height }: Chart, theme: Theme): Brush {
  const { image, areas, borders, middles } = picture;
  const [left, top, across, down] = placeIn(picture, { width, height });
  const toCanvas = new DOMMatrix([across / image.width, 0, 0, down / image.height, left, top]);
  const placed = (paths: Path2D[]): Path2D => {
    const path = new Path2D();
    for (const each of paths) path.addPath(each, toCanvas);
    return path;
  };
  const stroke = (path: Path2D, strokeStyle: string, lineWidth: number): void =>
    Object.assign(context, { strokeStyle, lineWidth, lineCap: 'round' }).stroke(path);
  // A small image shows its pixels, as the pieces do.
  context.imageSmoothingEnabled = across < 4 * image.width;
  return {
    image(filter = 'none') {
      context.filter = filter;
      context.drawImage(image, left, top, across, down);
      context.filter = 'none';
    },
    reveal(pieces) {
      context.save();
      context.clip(placed(pieces.map((piece) => areas[piece])));
      context.drawImage(image, left, top, across, down);
      context.restore();
    },
    tint: (piece, fillStyle) => Object.assign(context, { fillStyle }).fill(placed([areas[piece]])),
    borders: () => stroke(placed(borders), 'rgb(255 255 255 / 0.3)', 1),
    outline(pieces) {
      const outline = placed(pieces.map((piece) => borders[piece]));
      stroke(outline, 'black', 3.5);
      stroke(outline, 'white', 1.5);
    },
    label(piece, text, isLight) {
      const { x, y } = toCanvas.transformPoint(middles[piece]);
      Object.assign(context, { font: `600 11px ${theme.font}`, textAlign: 'center', textBaseline: 'middle' });
      context.beginPath();
      context.arc(x, y, LABEL_RADIUS, 0, 2 * Math.PI);
      context.fillStyle = isLight ? 'white' : 'rgb(0 0 0 / 0.65)';
      context.fill();
      Object.assign(context, { strokeStyle: 'black', lineWidth: 1 }).stroke();
      context.fillStyle = isLight ? 'black' : 'white';
      context.fillText(text, x, y + 0.5);
    },
  };
}
