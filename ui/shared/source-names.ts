import { MANIFESTS } from '../../src/connectors/manifests.ts';
import { say } from '../components/format.ts';

export function connectorName(slug: string): string {
  if (slug === 'import') return say('source_import');
  if (slug === 'extractor') return say('source_extractor');
  if (slug === 'general' || slug === 'bookmarks' || slug === 'cozy' || slug === 'manual')
    return say(`source_${slug}`);
  return MANIFESTS.get(slug)?.name ?? slug;
}

/** A connector that reads the browser itself has no site, and goes by its own name. */
export function siteName({ connector, site }: { connector: string; site: string }): string {
  return MANIFESTS.get(connector)?.permission ? connectorName(connector) : site;
}
