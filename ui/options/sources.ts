import { IMPORT_SOURCE } from '../../src/model/ids.ts';
import { say } from '../shared/format.ts';
import { loadedValue, useLive } from './live.tsx';

const NAMES = import.meta.glob<{ name: string; slug: string }>(
  '../../src/connectors/*/manifest.ts',
  {
    eager: true,
    import: 'manifest',
  },
);

export function connectorName(slug: string): string {
  if (slug === 'import') return say('source_import');
  return Object.values(NAMES).find((manifest) => manifest.slug === slug)?.name ?? slug;
}

/** Names an entry's `source` as the person knows it. */
export function useSourceName(): (source: string) => string {
  const accounts = loadedValue(useLive((db) => db.accounts.toArray(), []));
  return (source) => {
    if (source === IMPORT_SOURCE) return say('source_import');
    const account = accounts?.find((candidate) => candidate.source === source);
    if (account) return `${account.site} · ${account.identifier}`;
    // An outside program's source is `service://<program>/<subtype>`.
    const [scheme, , slug = '', subtype] = source.split('/');
    return scheme === 'service:' && subtype !== slug ? `${slug} · ${subtype}` : connectorName(slug);
  };
}
