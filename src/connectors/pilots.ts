import type { PilotModule } from '../kit/connector.ts';
import type { Manifest } from '../kit/manifest.ts';

export interface Connector {
  manifest: Manifest;
  pilot: PilotModule;
}

const manifests = import.meta.glob<Manifest>('./*/manifest.ts', {
  eager: true,
  import: 'manifest',
});
const pilots = import.meta.glob<PilotModule>('./*/pilot.ts', { eager: true });

/** Every connector's manifest and pilot, by slug. */
export const CONNECTORS: ReadonlyMap<string, Connector> = new Map(
  Object.values(manifests).map((manifest) => [
    manifest.slug,
    { manifest, pilot: pilots[`./${manifest.slug}/pilot.ts`] as PilotModule },
  ]),
);
