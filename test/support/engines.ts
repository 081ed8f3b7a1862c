import { assetsIn } from '../../src/engines/node/assets.ts';
import { createEngines } from '../../src/engines/worker/engines.ts';

export const readAsset = assetsIn('node_modules');

/** The real engines in the test's own thread, so they need no build. */
export const engines = createEngines({ readAsset });
