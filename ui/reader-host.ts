// The offscreen page in whose workers Chromium's service worker has documents read.

import { serveReader } from '../src/extension/reader/serve-reader.ts';

serveReader();
