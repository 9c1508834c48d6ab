// Which of ONNX Runtime's files Attrix ships. They travel inside dist/ rather than as dependencies, because
// installing onnxruntime-node downloads CUDA files, and a dependant cannot turn that off.
import { cpSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs';

export const RUNTIME_PACKAGES = ['onnxruntime-common', 'onnxruntime-node', 'onnxruntime-web'];

export const THIS_PLATFORM = `${process.platform}-${process.arch}`;

/** Each platform's library. Those for a GPU are left out, since models run on the processor. */
const LIBRARIES = {
  'darwin-arm64': 'libonnxruntime.1.dylib',
  'linux-arm64': 'libonnxruntime.so.1',
  'linux-x64': 'libonnxruntime.so.1',
  'win32-arm64': 'onnxruntime.dll',
  'win32-x64': 'onnxruntime.dll',
};

export const NATIVE_PLATFORMS = Object.keys(LIBRARIES);

const inFolder = (folder, names) => names.map((name) => `${folder}/${name}`);

function codeIn(folder) {
  const names = readdirSync(`node_modules/${folder}`).filter((name) => /\.js(on)?$/.test(name));
  return inFolder(folder, names);
}

/** Paths within node_modules: the WebAssembly runtime, and the native one of each platform that has one. */
function runtimeFiles(platforms) {
  const binaries = NATIVE_PLATFORMS.filter((platform) => platforms.includes(platform)).flatMap((platform) =>
    inFolder(`onnxruntime-node/bin/napi-v6/${platform.replace('-', '/')}`, [
      'onnxruntime_binding.node',
      LIBRARIES[platform],
    ]),
  );
  return [
    ...RUNTIME_PACKAGES.map((name) => `${name}/package.json`),
    ...codeIn('onnxruntime-common/dist/cjs'),
    ...codeIn('onnxruntime-node/dist'),
    ...inFolder('onnxruntime-web/dist', [
      'ort.node.min.js',
      'ort-wasm-simd-threaded.mjs',
      'ort-wasm-simd-threaded.wasm',
    ]),
    ...binaries,
  ];
}

/** Makes `dist`/node_modules hold those files and no others. If it does already, nothing is copied. */
export function copyRuntime(dist, platforms) {
  const folder = `${dist}/node_modules`;
  const files = runtimeFiles(platforms);
  const sizeOf = (file) => statSync(file, { throwIfNoEntry: false })?.size;
  const present = existsSync(folder) ? readdirSync(folder, { recursive: true, withFileTypes: true }) : [];
  const isCurrent =
    present.filter((entry) => entry.isFile()).length === files.length &&
    files.every((file) => sizeOf(`${folder}/${file}`) === sizeOf(`node_modules/${file}`));
  if (isCurrent) return;
  rmSync(folder, { recursive: true, force: true });
  for (const file of files) cpSync(`node_modules/${file}`, `${folder}/${file}`);
}
