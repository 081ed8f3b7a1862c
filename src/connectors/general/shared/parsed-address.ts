const MAX_CACHED = 100;

const cache = new Map<string, URL>();

/** Several checks in a row take apart the same link and its page, for each of thousands of links. */
export function parsedAddress(url: string): Readonly<URL> {
  const known = cache.get(url);
  if (known) return known;
  if (cache.size >= MAX_CACHED) cache.clear();
  const parsed = new URL(url);
  cache.set(url, parsed);
  return parsed;
}
