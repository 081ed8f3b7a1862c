import type { PilotModule } from '../kit/connector.ts';
import type { Manifest } from '../kit/manifest.ts';
import { MANIFESTS } from './manifests.ts';

interface Connector {
  manifest: Manifest;
  pilot: PilotModule;
}

const pilots = import.meta.glob<PilotModule>('./*/pilot.ts', { eager: true });

/** Every connector's manifest and pilot, by slug. */
export const CONNECTORS: ReadonlyMap<string, Connector> = new Map(
  [...MANIFESTS.values()].map((manifest) => [
    manifest.slug,
    { manifest, pilot: pilots[`./${manifest.slug}/pilot.ts`] as PilotModule },
  ]),
);
