import type { PilotModule } from '../kit/connector.ts';
import type { Manifest } from '../kit/manifest.ts';
import type { JsonObject } from '../model/json.ts';
import { MANIFESTS } from './manifests.ts';

export interface Connector {
  manifest: Manifest;
  pilot: PilotModule;
  /** What the person has set for the site at hand. */
  settings?: JsonObject;
}

const pilots = import.meta.glob<PilotModule>('./*/pilot.ts', { eager: true });

/** Every connector's manifest and pilot, by slug. */
export const CONNECTORS: ReadonlyMap<string, Connector> = new Map(
  [...MANIFESTS.values()].map((manifest) => [
    manifest.slug,
    { manifest, pilot: pilots[`./${manifest.slug}/pilot.ts`] as PilotModule },
  ]),
);
