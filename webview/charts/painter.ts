import type { Chart, Scale } from 'chart.js';
import { color } from 'chart.js/helpers';
import type { Colouring } from './colouring';
import { inOwnFrame } from './frames';
import { gather, paint, pointNear, type Raster } from './raster';

/** A point for each row. */
export interface Layer extends Pick<Colouring, 'palette' | 'shadeOf'> {
  x: Float64Array;
  y: Float64Array;
  describe: (index: number) => string[];
}

export interface Cloud {
  rows: Int32Array;
  /** Bands of equal height, from the top. Each is made when it is first painted. */
  layers: (() => Layer)[];
  /** In pixels, for up to 300 rows. */
  radius: number;
  open: (row: number) => void;
}

/** A layer as it was painted, with its corner in the canvas's own pixels. */
interface Band extends Omit<Raster, 'sums'> {
  layer: Layer;
  image: OffscreenCanvas;
  left: number;
  top: number;
}

/** Layers that are not begun within this time wait for the next frame. */
const TURN_MS = 16;
const CROWD = 15_000;
/** In pixels: how near the pointer must come, and how far a disc may stand out of its band. */
const REACH = 6;

/** Keeps a chart's points as pictures, and knows which point lies where. */
export class Painter {
  readonly life = new AbortController();
  private readonly layers: Layer[] = [];
  private bands: Band[] = [];
  /** The size and the axes that the bands were painted for. */
  private frame = '';
  private isNew = true;
  private isWaiting = false;

  constructor(private readonly cloud: Cloud) {}

  draw(chart: Chart): void {
    const { ctx: context, chartArea, scales, currentDevicePixelRatio: ratio } = chart;
    const frame = JSON.stringify([chartArea, ratio, scales.x.min, scales.x.max, scales.y.min, scales.y.max]);
    if (frame !== this.frame) [this.frame, this.bands] = [frame, []];
    const { rows, layers } = this.cloud;
    const isUnfinished = (): boolean => this.bands.length < layers.length && chartArea.width > 0;
    // Laying out a crowd's chart has filled the first frame.
    const turnEnds = this.isNew && rows.length > CROWD ? 0 : performance.now() + TURN_MS;
    this.isNew = false;
    while (!this.isWaiting && isUnfinished() && performance.now() < turnEnds) this.paintNext(chart);
    chart.canvas.ariaBusy = String(isUnfinished());

    for (const { image, left, top, width, height } of this.bands)
      context.drawImage(image, left / ratio, top / ratio, width / ratio, height / ratio);
    if (!isUnfinished() || this.isWaiting) return;
    this.isWaiting = true;
    inOwnFrame(() => {
      this.isWaiting = false;
      chart.draw();
    }, this.life.signal);
  }

  find(
    { currentDevicePixelRatio: ratio }: Chart,
    x: number,
    y: number,
  ): { layer: Layer; index: number } | undefined {
    // Bands overlap at their edges, where a point right under the pointer goes first.
    for (const reach of [1, REACH]) {
      for (const band of this.bands) {
        const row = y * ratio - band.top;
        const index =
          row < 0 || row >= band.height
            ? undefined
            : pointNear(band, x * ratio - band.left, row, reach * ratio);
        if (index !== undefined) return { layer: band.layer, index };
      }
    }
    return undefined;
  }

  private paintNext({ chartArea: area, scales, currentDevicePixelRatio: ratio }: Chart): void {
    const { rows, layers } = this.cloud;
    const at = this.bands.length;
    const layer = (this.layers[at] ??= layers[at]());
    const share = Math.max(0, area.height) / layers.length;
    const [left, top, width, height] = [
      area.left - REACH,
      area.top + at * share - REACH,
      Math.max(0, area.width) + 2 * REACH,
      share + 2 * REACH,
    ].map((length) => Math.round(length * ratio));

    const palette = layer.palette.map((colour) => {
      const { r = 128, g = 128, b = 128 } = color(colour).rgb ?? {};
      return [r, g, b];
    });
    const [x, y] = [toPixels(layer.x, scales.x, ratio, left), toPixels(layer.y, scales.y, ratio, top)];
    const raster = gather({ count: rows.length, x, y, palette, shadeOf: layer.shadeOf }, width, height);
    const [shrink, faintest] = rows.length <= 300 ? [1, 0.7] : rows.length <= 3000 ? [0.7, 0.7] : [0.45, 0.5];
    const image = new OffscreenCanvas(width, height);
    const pixels = paint(raster, shrink * this.cloud.radius * ratio, faintest);
    image.getContext('2d')!.putImageData(new ImageData(pixels, width, height), 0, 0);
    this.bands.push({ layer, image, left, top, width, height, owners: raster.owners });
  }
}

/** As the scale would say, but without its cost for each value. */
function toPixels(
  values: Float64Array,
  scale: Scale,
  ratio: number,
  corner: number,
): (index: number) => number {
  const { min, max } = scale;
  const start = scale.getPixelForValue(min) * ratio - corner;
  const slope = (scale.getPixelForValue(max) * ratio - corner - start) / (max - min);
  return (index) => start + slope * (values[index] - min);
}
