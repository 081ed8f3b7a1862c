// The options page's two ways to what is stored. The popup needs neither, and so loads no database.

import type { ExtensionClient } from '../../src/extension/client/extension-client.ts';
import { openClients } from '../../src/extension/client/open-clients.ts';
import { type Live, useLive } from '../views/state/live.tsx';
import { background } from './background.ts';

export const { archive, extension } = openClients(background);

/** Reads what only the extension holds, and again whenever that changes. */
export function useExtension<Value>(
  read: (client: ExtensionClient) => Promise<Value>,
  inputs: unknown[],
): Live<Value> {
  return useLive((onResult) => extension.watch(() => read(extension), onResult), inputs);
}
