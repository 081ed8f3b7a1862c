import { fileURLToPath } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { ASSET_FOLDER } from '../model/assets.ts';
import { serveHost } from '../worker/serve.ts';
import { assetsIn } from './assets.ts';

// What the libraries print must not mix with the command's output.
console.log = console.info = console.warn = console.error = (): void => {};

serveHost(
  {
    postMessage: (message) => parentPort?.postMessage(message),
    disconnect: () => parentPort?.close(),
    onMessage: { addListener: (listener) => parentPort?.on('message', listener) },
    onDisconnect: { addListener() {} },
  },
  assetsIn(fileURLToPath(new URL(/* @vite-ignore */ ASSET_FOLDER, import.meta.url))),
);
