import type { Manifest } from '../kit/manifest.ts';

const modules = import.meta.glob<Manifest>('./*/manifest.ts', { eager: true, import: 'manifest' });

/** Every connector's manifest, by slug. */
export const MANIFESTS: ReadonlyMap<string, Manifest> = new Map(
  Object.values(modules).map((manifest) => [manifest.slug, manifest]),
);
