/** What to ask the browser for. */
export interface BrowserPermissions {
  origins: string[];
  permissions?: ('bookmarks' | 'cookies')[];
}

/** Whether a host name, as a URL gives it, can only mean this machine. */
export function isLoopbackHost(hostname: string): boolean {
  return /^(?:(?:.+\.)?localhost|127(?:\.\d{1,3}){3}|\[::1\])$/.test(hostname);
}

/** A plain name in the public DNS: no address, port, wildcard or name of a local network. */
export function isPublicName(host: string): boolean {
  return (
    /^(?:[a-z0-9-]{1,63}\.)+[a-z][a-z0-9-]{1,62}$/.test(host) &&
    !/\.(?:localhost|local|internal|lan|home|arpa)$/.test(host)
  );
}

/** How many hosts beside its own a site may propose for its documents. */
export const MAX_FILE_HOSTS = 3;
