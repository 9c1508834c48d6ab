// Gathers the licences of all that Attrix ships of others' work.
import { readdirSync, readFileSync } from 'node:fs';
import { RUNTIME_PACKAGES } from './runtime.mjs';

const kept = (...names) => names.map((name) => `scripts/licences/${name}.txt`);

/** The texts for packages that come without any. ONNX Runtime's are from the Python wheel of the same release. */
const SUPPLIED = {
  ...Object.fromEntries(
    RUNTIME_PACKAGES.map((name) => [name, kept('onnxruntime', 'onnxruntime-third-party')]),
  ),
  '@bufbuild/protobuf': kept('protobuf', 'apache-2.0'),
  // It is generated from ONNX's own definitions, which are under the Apache licence.
  'onnx-buf': kept('mit', 'apache-2.0'),
  'react-compiler-runtime': ['node_modules/react/LICENSE'],
  'worker-f': kept('mit'),
};

function creditFor(folder) {
  const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const own = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const files = own.length > 0 ? own.map((file) => `${folder}/${file}`) : SUPPLIED[name];
  if (!files) throw new Error(`${name} has no licence text. Supply one in scripts/notices.mjs.`);
  const by = author ? `, by ${author.name ?? author.replace(/ *[<(].*/, '')}` : '';
  return {
    title: `${name} ${version} (${license})${by}`,
    text: files.map((file) => readFileSync(file, 'utf8').trimEnd()).join('\n\n'),
  };
}

/** For the latest build. Packages with the same text share one copy of it. */
export function thirdPartyNotices() {
  const bundled = JSON.parse(readFileSync('out/bundled-files.json', 'utf8'));
  const folders = new Set([
    ...bundled.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
    ...RUNTIME_PACKAGES.map((name) => `node_modules/${name}`),
  ]);
  const titlesByText = new Map();
  for (const { title, text } of [...folders].sort().map(creditFor))
    titlesByText.set(text, [...(titlesByText.get(text) ?? []), title]);
  const sections = [...titlesByText].map(([text, titles]) => `${titles.join('\n')}\n\n${text}\n`);
  return ['Attrix includes the following software.\n', ...sections].join(`\n${'='.repeat(80)}\n\n`);
}
