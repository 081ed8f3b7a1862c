import { MANIFESTS } from '../../../src/connectors/manifests.ts';
import { COZY_SOURCE, IMPORT_SOURCE } from '../../../src/core/model/ids.ts';
import { say } from '../../components/format.ts';
import { loadedValue, useLive } from './live.tsx';

export function connectorName(slug: string): string {
  if (slug === 'import') return say('source_import');
  if (slug === 'general' || slug === 'bookmarks' || slug === 'cozy') return say(`source_${slug}`);
  return MANIFESTS.get(slug)?.name ?? slug;
}

export function siteName({ connector, site }: { connector: string; site: string }): string {
  return MANIFESTS.get(connector)?.permission ? connectorName(connector) : site;
}

/** Names an entry's `source` as the person knows it. */
export function useSourceName(): (source: string) => string {
  const accounts = loadedValue(useLive((db) => db.accounts.toArray(), []));
  return (source) => {
    if (source === IMPORT_SOURCE) return say('source_import');
    if (source === COZY_SOURCE) return say('source_cozy');
    const account = accounts?.find((candidate) => candidate.source === source);
    if (account) return [...new Set([siteName(account), account.identifier])].join(' · ');
    // An outside program's source is `service://<program>/<subtype>`.
    const [scheme, , slug = '', subtype] = source.split('/');
    return scheme === 'service:' && subtype !== slug ? `${slug} · ${subtype}` : connectorName(slug);
  };
}
