import { Chart, type ChartConfiguration } from 'chart.js';
import { type RefObject, useLayoutEffect, useRef } from 'react';
import { inOwnFrame } from './frames';
import type { Figure } from './parts';
import type { Theme } from './theme';

/** Keeps a figure drawn on the canvas that gets the returned reference, for as long as it `isShown`. */
export function useChart(
  figure: Figure,
  theme: Theme,
  isShown: boolean,
): RefObject<HTMLCanvasElement | null> {
  const canvas = useRef<HTMLCanvasElement>(null);
  const chart = useRef<Chart>(undefined);
  const discard = (): void => {
    chart.current?.destroy();
    chart.current = undefined;
  };
  useLayoutEffect(() => discard, [figure.height, theme, isShown]);
  useLayoutEffect(() => {
    const target = canvas.current;
    if (!target) return undefined;
    const draw = (): void => {
      target.ariaBusy = null;
      const config = figure.config(theme);
      if (chart.current && refill(chart.current, config)) return;
      discard();
      chart.current = new Chart(target, config);
    };
    if (!figure.isHeavy) return draw();
    const life = new AbortController();
    target.ariaBusy = 'true';
    inOwnFrame(draw, life.signal);
    return () => life.abort();
  }, [figure, theme, isShown]);
  return canvas;
}

/** A new chart makes the browser lay out the page and replace the canvas. Bars, such as a row's, are spared that. */
function refill(chart: Chart, { type, data, options = {}, plugins = [] }: ChartConfiguration): boolean {
  const { config } = chart;
  if (type !== 'bar' || (config as ChartConfiguration).type !== type || !config.plugins) return false;
  chart.setActiveElements([]);
  chart.tooltip?.setActiveElements([], { x: 0, y: 0 });
  config.plugins.splice(0, Infinity, ...plugins);
  chart.data = data;
  chart.options = options;
  chart.update();
  return true;
}
