import { getDomain } from 'tldts';
import * as z from 'zod';
import type { BundleManifest } from '../../model/bundles.ts';
import { DATA_MAPS, MAX_URL } from '../../model/data-maps.ts';
import { problem } from '../../model/notices.ts';
import { type ListedType, SLUG } from '../../model/service-types.ts';
import { clip, squeeze } from '../../model/text.ts';
import { parseJsonText } from '../files/json-file.ts';

/** The types that CliSK has a way to save. */
const SAVED_TYPES: ListedType[] = ['bill', 'file', 'identity'];
const MAX_MANIFEST_LENGTH = 256_000;
const MAX_DESCRIPTION = 300;

const line = z.string().trim().min(1).max(200);
const schema = z.object({
  slug: z.string().max(50).regex(SLUG, 'expected lower-case letters and digits'),
  name: line,
  version: line,
  editor: line.optional().catch(undefined),
  developer: z.object({ name: line }).optional().catch(undefined),
  clientSide: z.boolean().optional(),
  vendor_link: z.string().max(MAX_URL).optional(),
  cookie_domains: z.array(line).max(20).default([]),
  permissions: z
    .record(z.string(), z.object({ type: line, verbs: z.array(z.string()).optional() }))
    .default({}),
  locales: z.record(z.string(), z.object({ short_description: z.string().optional() })).catch({}),
});

/** What a `manifest.konnector` asks for. `language` picks its description. */
export function readBundleManifest(text: string, language = 'en'): BundleManifest {
  const manifest = parsed(text);
  const { slug, name, version, editor, developer, locales } = manifest;
  if (!manifest.clientSide) throw problem('server_konnector', { name });
  const home = webAddress(manifest.vendor_link ?? '');
  const cookieHosts = manifest.cookie_domains.map((domain) => {
    const url = webAddress(
      domain.includes('://') ? domain : `https://${domain.replace(/^\./, '')}`,
    );
    if (!url) throw problem('bad_manifest', { reason: `cookie_domains: ${domain}` });
    return url.hostname;
  });
  // With private suffixes, so that one site on a shared host does not get all the others.
  const domain = home && getDomain(home.hostname, { allowPrivateDomains: true });
  const own = domain ? [`*.${domain}`] : home ? [home.hostname] : [];
  const others = cookieHosts.filter((host) => !domain || !`.${host}`.endsWith(`.${domain}`));

  const permissions = Object.values(manifest.permissions);
  const mayWrite = (type: ListedType): boolean =>
    permissions.some(
      (given) =>
        given.type === DATA_MAPS[type].doctype &&
        (!given.verbs?.length || given.verbs.some((verb) => /^(?:ALL|POST|PUT|PATCH)$/.test(verb))),
    );
  const description = (locales[language] ?? Object.values(locales)[0])?.short_description;
  return {
    slug,
    name,
    version,
    publisher: [...new Set([developer?.name, editor])].filter(Boolean).join(', '),
    description: description && clip(squeeze(description), MAX_DESCRIPTION),
    home: home?.href,
    hosts: [...new Set([...own, ...others])],
    doctypes: [...new Set(permissions.map(({ type }) => type))].sort(),
    writes: SAVED_TYPES.filter(mayWrite),
    cookieDomains: manifest.cookie_domains,
  };
}

function parsed(text: string): z.infer<typeof schema> {
  if (text.length > MAX_MANIFEST_LENGTH)
    throw problem('bad_manifest', { reason: `longer than ${MAX_MANIFEST_LENGTH} characters` });
  let json: unknown;
  try {
    json = parseJsonText(text);
  } catch (error) {
    throw problem('bad_manifest', { reason: (error as Error).message });
  }
  const { data, error } = schema.safeParse(json);
  const issue = error?.issues[0];
  if (!data)
    throw problem('bad_manifest', {
      reason: `${issue?.path.join('.') || 'manifest'}: ${issue?.message}`,
    });
  return data;
}

/** A URL's host may have a `*` in it, which in a permission would stand for every site. */
function webAddress(text: string): URL | undefined {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  return url &&
    /^https?:$/.test(url.protocol) &&
    /^[\w.-]+$|^\[/.test(url.hostname) &&
    !url.username
    ? url
    : undefined;
}
