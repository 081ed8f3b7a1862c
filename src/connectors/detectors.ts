import type { PageModule } from '../kit/page-methods.ts';

/** The page methods that tell whether a page is a connector's. */
export type Detector = Pick<PageModule, 'detect' | 'recognises' | 'fileHosts'>;

// Each is imported by its name, so that the script which detects carries no other page code. A
// method that a connector lacks is undefined. The general connector claims no page.
const detect = import.meta.glob<Detector['detect']>(['./*/page.ts', '!./general/*'], {
  eager: true,
  import: 'detect',
});
const recognises = import.meta.glob<Detector['recognises']>(['./*/page.ts', '!./general/*'], {
  eager: true,
  import: 'recognises',
});
const fileHosts = import.meta.glob<Detector['fileHosts']>(['./*/page.ts', '!./general/*'], {
  eager: true,
  import: 'fileHosts',
});

/** By the connector's slug. */
export const DETECTORS: ReadonlyMap<string, Detector> = new Map(
  Object.keys(detect).map((path) => [
    path.split('/')[1] as string,
    { detect: detect[path], recognises: recognises[path], fileHosts: fileHosts[path] },
  ]),
);
