import type { BrowserPermissions } from '../core/model/hosts.ts';
import type { CheckedOn } from '../core/model/runs.ts';
import type { ListedType } from '../core/model/service-types.ts';
import type { InterceptRule } from '../messaging/worker-api.ts';

/** In `hosts`: the site on which the connector recognised its platform, whatever its name. */
export const DETECTED_SITE = '$site';

/** With its slug, the home of a connector that has no hosts. */
export const BROWSER_HOME = 'browser://';

/** What a connector may do. The launcher refuses anything else. */
export interface Manifest {
  /** The folder's name, and the second half of each service type. */
  slug: string;
  name: string;
  /** Raising it makes the next sync a full one that reads every page again. */
  version: number;
  /** `DETECTED_SITE`, host names, or `*.example.com` for a domain and all beneath it. */
  hosts: string[];
  /** With `bookmarks`, a connector reads the browser itself, and has no hosts, tab or `page.ts`. */
  permission?: 'bookmarks' | 'cookies';
  serviceTypes: `${ListedType}/${string}`[];
  /** Absent for a bundle, which Garner has not checked at all. */
  checkedOn?: CheckedOn;
  /** Installed by the person. Its hosts may also be reached over http, and on any port. */
  isBundle?: boolean;
  /** The start address holds a secret or expires. It is not stored, so only the icon can sync. */
  startsFromPage?: boolean;
  /** A side effect of reading this site that a person should know of first, by language. */
  caution?: { en: string; [language: string]: string };
  /** 30 unless given. */
  timeLimitMinutes?: number;
  /** For fragile sites: fewer requests at once than the usual 4. */
  concurrency?: 1 | 2 | 3;
  /** The page's own requests whose responses the pilot wants to intercept. */
  intercept?: InterceptRule[];
  /** For `pilot.traffic()`. Listening starts before the tab opens, and so has to be asked for. */
  hearsTraffic?: boolean;
}

/** A manifest as one site's run has it: with the further hosts that the person agreed to. */
export function withHosts(manifest: Manifest, hosts: string[] = []): Manifest {
  return { ...manifest, hosts: [...new Set([...manifest.hosts, ...hosts])] };
}

/** Whether a connector that started at `home` may open or request a URL. */
export function allowsUrl(manifest: Manifest, home: string, url: string): boolean {
  if (!URL.canParse(url)) return false;
  const parsed = new URL(url);
  const { origin, protocol, username, password } = parsed;
  const host = manifest.isBundle ? parsed.hostname : parsed.host;
  if (!/^https?:$/.test(protocol) || username || password) return false;
  return manifest.hosts.some((declared) => {
    if (declared === DETECTED_SITE) return origin === new URL(home).origin;
    const domain = declared.replace(/^\*\./, '');
    const matches = host === domain || (domain !== declared && host.endsWith(`.${domain}`));
    return matches && (protocol === 'https:' || manifest.isBundle === true);
  });
}

/** The browser permissions that a run needs. A match pattern covers every port of its host. */
export function accessOf(
  { hosts, permission, isBundle }: Manifest,
  home: string,
): BrowserPermissions {
  const { protocol, hostname } = new URL(home);
  const origins = hosts.flatMap((declared) =>
    declared === DETECTED_SITE ? `${protocol}//${hostname}/*` : patternsOf(declared, isBundle),
  );
  return { origins, ...(permission && { permissions: [permission] }) };
}

export function patternsOf(host: string, withHttp = false): string[] {
  return [`https://${host}/*`, ...(withHttp ? [`http://${host}/*`] : [])];
}
