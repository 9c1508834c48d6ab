import { color } from 'chart.js/helpers';
import { useEffect, useState } from 'react';

/** The editor's colours and font, which a canvas cannot take from style sheets. */
export interface Theme {
  text: string;
  muted: string;
  grid: string;
  background: string;
  raises: string;
  lowers: string;
  neutral: string;
  /** For telling series apart. */
  series: string[];
  font: string;
}

function readTheme(): Theme {
  const style = getComputedStyle(document.body);
  const value = (name: string): string => style.getPropertyValue(name).trim();
  const text = value('--vscode-foreground');
  return {
    text,
    muted: value('--muted'),
    grid: faded(text, 0.12),
    background: value('--surface'),
    raises: value('--raises'),
    lowers: value('--lowers'),
    neutral: value('--vscode-charts-purple'),
    series: [
      value('--muted'),
      ...['blue', 'green', 'yellow', 'purple', 'red'].map((name) => value(`--vscode-charts-${name}`)),
    ],
    font: style.fontFamily,
  };
}

export function useTheme(): Theme {
  const [theme, setTheme] = useState(readTheme);
  useEffect(() => {
    // The editor writes its theme into the root's style attribute.
    const observer = new MutationObserver(() => setTheme(readTheme()));
    observer.observe(document.documentElement, { attributeFilter: ['style'] });
    return () => observer.disconnect();
  }, []);
  return theme;
}

export function faded(colour: string, opacity: number): string {
  return color(colour).alpha(opacity).rgbString() ?? colour;
}

/** From the colour of low values at 0 to that of high ones at 1. */
export function shade(theme: Theme, share: number): string {
  return color(theme.raises).mix(color(theme.lowers), share).rgbString() ?? theme.neutral;
}
