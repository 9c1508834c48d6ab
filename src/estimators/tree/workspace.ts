import { InputError } from '../../protocol/errors';
import { LOOPS_BINARY } from './loops-binary';

/** The `byteOffset` of one of a workspace's arrays. */
type Address = number;

/** assembly/tree-loops.ts has these functions, and says what they do. */
export interface Loops {
  clear(values: Address, count: number): void;
  transpose(planes: Address, wordCount: number): void;
  narrow(
    from: Address,
    size: number,
    mask: number,
    keyBit: number,
    side: number,
    playerBit: number,
    keys: Address,
    places: Address,
    guesses: Address,
  ): number;
  tally(counts: Address, places: Address, size: number, totals: Address, totalCount: number): void;
  addSides(
    values: Address,
    count: number,
    width: number,
    passValues: Address,
    passPlaces: Address,
    failValues: Address,
    failPlaces: Address,
  ): void;
  addToRows(totals: Address, rowCount: number, values: Address, places: Address, width: number): void;
  addToColumns(
    totals: Address,
    rowCount: number,
    rowWidth: number,
    values: Address,
    places: Address,
    width: number,
    columns: Address,
    columnCount: number,
  ): void;
  creditLeaf(
    keys: Address,
    keyCount: number,
    values: Address,
    width: number,
    seatOfBit: Address,
    patterns: Address,
    counts: Address,
    entryCount: number,
    worth: number,
    shares: Address,
  ): void;
}

/** TypeScript declares WebAssembly only with the browser's types. */
declare const WebAssembly: {
  Module: new (binary: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Instance: new (module: object, imports: object) => { exports: Loops };
};

interface Memory {
  buffer: SharedArrayBuffer;
  grow(pages: number): void;
}

const PAGE_BYTES = 2 ** 16;
const MOST_PAGES = 2 ** 15 - 1;
/** `narrow` has 2 ** 16 guesses of two bytes, at the start of the memory. */
export const GUESSES: Address = 0;
const FIRST_FREE = 2 * 2 ** 16;
/** Arrays start on a cache line, and a loop may read this far past the last one. */
const LINE_BYTES = 64;
/** Memory never shrinks, so a larger workspace is not kept. */
const MOST_SPARE_BYTES = 2 ** 26;

let compiled: object | undefined;
let spare: Workspace | undefined;

/** Runs a task in a workspace of its own, since tasks on one thread may take turns. */
export function* inWorkspace<Output>(
  task: (space: Workspace) => Generator<void, Output, void>,
): Generator<void, Output, void> {
  const space = spare ?? new Workspace();
  spare = undefined;
  try {
    return yield* task(space);
  } finally {
    if (space.empty() <= MOST_SPARE_BYTES) spare = space;
  }
}

function newMemory(): Memory {
  try {
    return new WebAssembly.Memory({ initial: 64, maximum: MOST_PAGES, shared: true });
  } catch {
    throw new InputError(
      'Exact values for trees use WebAssembly, for which Node could not reserve 10 GB of addresses. ' +
        'Lift the limit on virtual memory (ulimit -v), or set NODE_OPTIONS=--disable-wasm-trap-handler.',
    );
  }
}

/** The loops in WebAssembly, with the memory that they work in. Its new arrays hold whatever was there. */
export class Workspace {
  readonly loops: Loops;
  /** No other thread sees it. It is shared only because arrays then stay valid when it grows. */
  private readonly memory = newMemory();
  private buffer = this.memory.buffer;
  private used = FIRST_FREE;

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(LOOPS_BINARY, 'base64'));
    this.loops = new WebAssembly.Instance(compiled, { env: { memory: this.memory } }).exports;
  }

  integers(length: number): Int32Array {
    const start = this.reserve(4 * length);
    return new Int32Array(this.buffer, start, length);
  }

  numbers(length: number): Float64Array {
    const start = this.reserve(8 * length);
    return new Float64Array(this.buffer, start, length);
  }

  /** Frees all arrays, and returns the size of the memory. */
  empty(): number {
    this.used = FIRST_FREE;
    return this.buffer.byteLength;
  }

  private reserve(bytes: number): Address {
    const start = this.used;
    this.used += LINE_BYTES * Math.ceil(bytes / LINE_BYTES);
    const missing = this.used + LINE_BYTES - this.buffer.byteLength;
    if (missing > 0) {
      this.memory.grow(Math.ceil(missing / PAGE_BYTES) + 64);
      this.buffer = this.memory.buffer;
    }
    return start;
  }
}
