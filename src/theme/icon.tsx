import type { VNode } from 'preact';
import { type PrimaryType, recordType } from '../core/record-types/registry.ts';

/** Strokes on a 24-unit grid. Each record type declares its own icon. */
const PATHS = {
  folder: 'M3 5h7l2 3h9v11H3z',
  accounts: 'M4 11a8 8 0 0 1 14-4l2 2M20 4v5h-5M20 13a8 8 0 0 1-14 4l-2-2M4 20v-5h5',
  add: 'M12 5v14M5 12h14',
  connectors: 'M9 3v5M15 3v5M6 8h12v4a6 6 0 0 1-12 0zM12 18v3',
  all: 'M11 18a7 7 0 1 0 0-14 7 7 0 0 0 0 14zM16 16l5 5',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 14h10l1-14M10 11v6M14 11v6',
  import: 'M12 15V4M7 9l5-5 5 5M5 20h14',
  storage: 'M3 4h18v5H3zM5 9v11h14V9M10 13h4',
  locker: 'M4 4h16v15H4zM7 19v2M17 19v2M12 15a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7zM12 11.5l2-2',
  check: 'M5 13l4 4L19 7',
  welcome: 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM9.5 9.5c0-3 5-3 5 0 0 2-2.5 2-2.5 4M12 17h.01',
  review: 'M2 12s4-7 10-7 10 7 10 7-4 7-10 7S2 12 2 12zM12 15a3 3 0 1 0 0-6 3 3 0 0 0 0 6z',
  minus: 'M5 12h14',
  point: 'M12 18a6 6 0 1 0 0-12 6 6 0 0 0 0 12zM12 2v6M12 16v6M2 12h6M16 12h6',
  menu: 'M4 7h16M4 12h16M4 17h16',
  close: 'M6 6l12 12M18 6L6 18',
  clip: 'M19 11l-7 7a4.5 4.5 0 0 1-7-6l8-8a3 3 0 0 1 5 4l-8 8a1.5 1.5 0 0 1-2-2l7-7',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
};

export type IconName = keyof typeof PATHS | PrimaryType;

function pathOf(name: IconName): string {
  return name in PATHS ? PATHS[name as keyof typeof PATHS] : recordType(name as PrimaryType).icon;
}

/** Decoration: the text beside it carries the meaning. */
export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={pathOf(name)} />
    </svg>
  );
}
