import { COZY_SOURCE, IMPORT_SOURCE } from '../../../src/core/model/ids.ts';
import { say } from '../../components/format.ts';
import { useHost } from './host.ts';
import { loadedValue, useArchive } from './live.tsx';

/** Names an entry's `source` as the person knows it. */
export function useSourceName(): (source: string) => string {
  const { connectorName, siteName } = useHost();
  const accounts = loadedValue(useArchive((archive) => archive.accounts(), []));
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
