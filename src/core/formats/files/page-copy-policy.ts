/** The Content Security Policy of a page that may show its own styles and images, and do no more. */
export const COPY_POLICY =
  "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";

/** Whether a file begins as Garner's copies of web pages do. It proves nothing of what follows. */
export function beginsAsPageCopy(start: string): boolean {
  return /^<!doctype html>\n.*\n<meta http-equiv="Content-Security-Policy" content="default-src 'none'/.test(
    start,
  );
}
