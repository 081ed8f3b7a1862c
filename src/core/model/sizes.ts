const UNITS = ['kilobyte', 'megabyte', 'gigabyte', 'terabyte'];

export function formatByteSize(bytes: number, locale: string): string {
  const power = Math.min(UNITS.length, Math.max(1, Math.floor(Math.log10(bytes || 1) / 3)));
  const size = Math.max(bytes && 0.1, bytes / 1000 ** power);
  return size.toLocaleString(locale, {
    style: 'unit',
    unit: UNITS[power - 1],
    maximumFractionDigits: 1,
  });
}

/** Such as `500MB`, `1.5 GiB` or a bare number of bytes. */
export function parseSize(text: string): number | undefined {
  const [, figure, prefix = '', isBinary] =
    /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(text.trim()) ?? [];
  const power = prefix ? 'kmgt'.indexOf(prefix.toLowerCase()) + 1 : 0;
  const bytes = Math.round(Number(figure) * (isBinary ? 1024 : 1000) ** power);
  return Number.isSafeInteger(bytes) ? bytes : undefined;
}
