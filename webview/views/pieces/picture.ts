import type { Box, ImagePlaces } from '../../../src/protocol/results/pieces';

/** An image and its pieces, ready to draw. Paths and points are in the pixels that the model sees. */
export interface Picture {
  where: ImagePlaces;
  image: OffscreenCanvas;
  pieceOf: Int32Array;
  areas: Path2D[];
  borders: Path2D[];
  /** For each piece, its pixel nearest to the middle of all its pixels. */
  middles: { x: number; y: number }[];
}

export function pictureOf(where: ImagePlaces, base64: string): Picture {
  const { width, height, runs } = where.map;
  const pieceOf = new Int32Array(width * height);
  for (let run = 0, start = 0; run < runs.length; run += 2)
    pieceOf.fill(runs[run], start, (start += runs[run + 1]));

  const colours = atob(base64);
  const data = new ImageData(width, height);
  data.data.fill(255);
  for (let at = 0; at < colours.length; at++) data.data[at + Math.floor(at / 3)] = colours.charCodeAt(at);
  const image = new OffscreenCanvas(width, height);
  image.getContext('2d')!.putImageData(data, 0, 0);
  return { where, image, pieceOf, ...pathsOf(where, pieceOf), middles: middlesOf(where, pieceOf) };
}

function pathsOf({ map, places }: ImagePlaces, pieceOf: Int32Array): Pick<Picture, 'areas' | 'borders'> {
  const { width } = map;
  const [areas, borders] = [places.map(() => new Path2D()), places.map(() => new Path2D())];
  let start = 0;
  pieceOf.forEach((piece, pixel) => {
    const [x, y] = [pixel % width, Math.floor(pixel / width)];
    const edge = (left: number, top: number, right: number, bottom: number): void => {
      borders[piece].moveTo(left, top);
      borders[piece].lineTo(right, bottom);
    };
    if (pieceOf[pixel - width] !== piece) edge(x, y, x + 1, y);
    if (pieceOf[pixel + width] !== piece) edge(x, y + 1, x + 1, y + 1);
    if (x === 0 || pieceOf[pixel - 1] !== piece) edge((start = x), y, x, y + 1);
    if (x < width - 1 && pieceOf[pixel + 1] === piece) return;
    edge(x + 1, y, x + 1, y + 1);
    areas[piece].rect(start, y, x + 1 - start, 1);
  });
  return { areas, borders };
}

function middlesOf({ map: { width }, places }: ImagePlaces, pieceOf: Int32Array): Picture['middles'] {
  const totals = places.map(() => ({ x: 0, y: 0, count: 0 }));
  pieceOf.forEach((piece, pixel) => {
    totals[piece].x += pixel % width;
    totals[piece].y += Math.floor(pixel / width);
    totals[piece].count++;
  });
  const middles = places.map(() => ({ x: 0, y: 0, distance: Infinity }));
  pieceOf.forEach((piece, pixel) => {
    const [x, y, total] = [pixel % width, Math.floor(pixel / width), totals[piece]];
    const distance = Math.hypot(x - total.x / total.count, y - total.y / total.count);
    if (distance < middles[piece].distance) middles[piece] = { x: x + 0.5, y: y + 0.5, distance };
  });
  return middles;
}

interface Room {
  width: number;
  height: number;
}

/** Where the picture stands on a canvas: centred, and in the shape that it has in its file. */
export function placeIn({ where: { crop } }: Picture, room: Room): Box {
  const scale = Math.min(room.width / crop[2], room.height / crop[3]);
  const [width, height] = [scale * crop[2], scale * crop[3]];
  return [(room.width - width) / 2, (room.height - height) / 2, width, height];
}

export function pieceAt(picture: Picture, room: Room, across: number, down: number): number | undefined {
  const [left, top, width, height] = placeIn(picture, room);
  const { map } = picture.where;
  const x = Math.floor(((across - left) / width) * map.width);
  const y = Math.floor(((down - top) / height) * map.height);
  return x >= 0 && x < map.width ? picture.pieceOf[y * map.width + x] : undefined;
}
