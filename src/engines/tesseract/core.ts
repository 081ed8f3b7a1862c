// tesseract.js's engine, without its own worker and downloads: this thread is a worker already.

import createCore, { type Core } from 'tesseract.js-core/tesseract-core-simd-lstm.js';
import { problem } from '../../core/model/notices.ts';
import { ASSETS, type ReadAsset } from '../model/assets.ts';

export interface Tesseract {
  core: Core;
  memory: WebAssembly.Memory;
}

let loading: Promise<Tesseract> | undefined;

async function load(readAsset: ReadAsset): Promise<Tesseract> {
  // The build with relaxed SIMD is faster, but its sums may differ from one processor to another.
  const module = await WebAssembly.compile(await readAsset(ASSETS.tesseract));
  let memory: WebAssembly.Memory | undefined;
  const core = await new Promise<Core>((resolve, reject) => {
    createCore({
      instantiateWasm(imports, done) {
        WebAssembly.instantiate(module, imports).then((instance) => {
          memory = Object.values(instance.exports).find(
            (item) => item instanceof WebAssembly.Memory,
          );
          done(instance);
        }, reject);
      },
      stdout() {},
      stderr() {},
    }).then(resolve, reject);
  });
  if (!memory) throw new Error('Tesseract does not show its memory.');
  return { core, memory };
}

export function loadTesseract(readAsset: ReadAsset): Promise<Tesseract> {
  loading ??= load(readAsset);
  return loading;
}

/** Lends a copy of the bytes in the engine's own memory. */
export function withCopy<Result>(
  { core, memory }: Tesseract,
  bytes: Uint8Array | Uint8ClampedArray,
  task: (pointer: number) => Result,
): Result {
  const pointer = core._malloc(bytes.length);
  if (pointer === 0) throw problem('reader_stopped', {});
  try {
    new Uint8Array(memory.buffer).set(bytes, pointer);
    return task(pointer);
  } finally {
    core._free(pointer);
  }
}
