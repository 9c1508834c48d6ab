import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { toLosslessJson } from '../../protocol/lossless';
import type { ReportResult } from '../../protocol/results/report';

/** One HTML file that holds the panel's code and the results, under a policy that lets it load nothing. */
export function reportPage(result: ReportResult): string {
  // The command line and the worker are both bundled beside the folder of the pages.
  const [script, style] = ['js', 'css'].map((ending) =>
    readFileSync(path.join(__dirname, 'webview', `report.${ending}`), 'utf8'),
  );
  const allow = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  const policy = `default-src 'none'; script-src ${allow(script)}; style-src ${allow(style)}; font-src data:`;
  // With no `<` in it, no name or cell can end the element.
  const data = toLosslessJson(result).replaceAll('<', '\\u003c');
  return `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="${policy}" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>Attrix report</title>
    <style>${style}</style>
  </head>
  <body>
    <noscript>This report draws its charts with JavaScript. Allow it for this file.</noscript>
    <div id="root"></div>
    <script type="application/json" id="results">${data}</script>
    <script>${script}</script>
  </body>
</html>
`;
}
