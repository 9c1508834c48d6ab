/** Keeps the graph in view until the user pans or zooms, and the current node in view always. */
import { useReactFlow, useViewportStore } from '@xyflow/react';
import { useEffect, useRef } from 'react';
import { boundsOf, type Curve } from './geometry';
import { pointsAlong } from './routes';
import type { Editor } from './use-editor';

/** The bottom leaves room for the action bar. */
const PADDING = { side: 16, top: 18, bottom: 56 };
export const LEAST_ZOOM = 0.1;
const MOST_FITTED_ZOOM = 1.15;

interface Framing {
  /** To be called when the user takes over the view. */
  release: () => void;
  zoom: (factor: number) => void;
}

export function useFraming(
  { places, fits, node, graph, nodes }: Editor,
  curves: Map<string, Curve>,
): Framing {
  const flow = useReactFlow();
  const width = useViewportStore((view) => view.width);
  const height = useViewportStore((view) => view.height);
  const isFollowing = useRef(true);
  const isFramed = useRef(false);
  const glide = (): { duration: number; interpolate: 'linear' } => ({
    duration: isFramed.current && !matchMedia('(prefers-reduced-motion: reduce)').matches ? 220 : 0,
    interpolate: 'linear',
  });

  const frame = (): void => {
    if (!isFollowing.current || !flow.viewportInitialized || places.size === 0 || !width || !height) return;
    const points = [...curves.values()].flatMap((curve) => pointsAlong(curve, 40));
    const bounds = boundsOf([...places.values()], points);
    const room = { width: width - 2 * PADDING.side, height: height - PADDING.top - PADDING.bottom };
    const fitting = Math.min(MOST_FITTED_ZOOM, room.width / bounds.width, room.height / bounds.height);
    const zoom = Math.max(LEAST_ZOOM, fitting);
    const x = Math.round(width / 2 - zoom * (bounds.x + bounds.width / 2));
    const y = Math.round(PADDING.top + room.height / 2 - zoom * (bounds.y + bounds.height / 2));
    void flow.setViewport({ x, y, zoom }, glide());
    isFramed.current = true;
  };
  const isInView = (names: string[]): boolean => {
    const { x, y, zoom } = flow.getViewport();
    const bounds = boundsOf(names.map((name) => places.get(name)!));
    const [left, top] = [x + zoom * bounds.x, y + zoom * bounds.y];
    return (
      left >= 0 && top >= 0 && left + zoom * bounds.width <= width && top + zoom * bounds.height <= height
    );
  };

  useEffect(() => {
    isFollowing.current = true;
    frame();
  }, [fits]);
  useEffect(frame, [width, height, flow.viewportInitialized]);
  // An edit moves the view only if cards would be lost from it, or if the layout is the page's own.
  useEffect(() => {
    const isOwnLayout = nodes.every(({ position }) => !position);
    if (!isFramed.current || isOwnLayout || !isInView([...places.keys()])) frame();
  }, [graph]);
  useEffect(() => {
    if (node === undefined || isFollowing.current || isInView([node])) return;
    const { x, y } = places.get(node)!;
    void flow.setCenter(x, y, { zoom: flow.getZoom(), ...glide() });
  }, [node]);

  const release = (): void => void (isFollowing.current = false);
  return {
    release,
    zoom(factor) {
      release();
      void flow.zoomTo(flow.getZoom() * factor);
    },
  };
}
