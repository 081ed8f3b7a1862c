/** Collapses every run of white space, no-break spaces included, into one space. */
export function squeeze(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}

/** Lower case without accents, for comparing words as people type them. */
export function fold(text: string): string {
  return (/[^ -~]/.test(text) ? text.normalize('NFKD').replace(/\p{M}/gu, '') : text).toLowerCase();
}

/** Printed text without its typography: wide forms, invisible marks, odd spaces and dashes. */
export function plainText(text: string): string {
  return squeeze(
    text
      .normalize('NFKC')
      .replace(/\p{Cf}/gu, '')
      .replace(/[\p{Pd}\u2212]/gu, '-'),
  );
}

/** Cuts to a length without leaving half of a surrogate pair. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}
