import type { VNode } from 'preact';

/** Strokes on a 24-unit grid. */
const PATHS = {
  bill: 'M6 3h12v18l-3-2-3 2-3-2-3 2zM9.5 8h5M9.5 12h5',
  transaction: 'M4 8h15l-4-4M20 16H5l4 4',
  message: 'M3 6h18v12H3zM3 7l9 6 9-6',
  contact:
    'M9 11a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7zM3 20c0-8 12-8 12 0M16 5c3 1 3 5 0 6M18 14c2 1 3 3 3 6',
  document: 'M6 3h12v18H6zM9 8h6M9 12h6',
  folder: 'M3 5h7l2 3h9v11H3z',
  file: 'M6 3h8l5 5v13H6zM14 3v5h5',
  link: 'M10 14l4-4M11 7l2-2a4 4 0 0 1 6 6l-2 2M13 17l-2 2a4 4 0 0 1-6-6l2-2',
  photo: 'M3 5h18v14H3zM3 17l6-6 5 5 2-2 5 4M16 9h.01',
  identity: 'M3 5h18v14H3zM9 12a2 2 0 1 0 0-4 2 2 0 0 0 0 4zM6 16c1-2 5-2 6 0M15 10h3M15 14h3',
  accounts: 'M4 11a8 8 0 0 1 14-4l2 2M20 4v5h-5M20 13a8 8 0 0 1-14 4l-2-2M4 20v-5h5',
  connectors: 'M9 3v5M15 3v5M6 8h12v4a6 6 0 0 1-12 0zM12 18v3',
  all: 'M11 18a7 7 0 1 0 0-14 7 7 0 0 0 0 14zM16 16l5 5',
  trash: 'M4 7h16M9 7V4h6v3M6 7l1 14h10l1-14M10 11v6M14 11v6',
  import: 'M12 15V4M7 9l5-5 5 5M5 20h14',
  storage: 'M3 4h18v5H3zM5 9v11h14V9M10 13h4',
  locker: 'M4 4h16v15H4zM7 19v2M17 19v2M12 15a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7zM12 11.5l2-2',
  check: 'M5 13l4 4L19 7',
  welcome: 'M12 21a9 9 0 1 0 0-18 9 9 0 0 0 0 18zM9.5 9.5c0-3 5-3 5 0 0 2-2.5 2-2.5 4M12 17h.01',
  menu: 'M4 7h16M4 12h16M4 17h16',
  close: 'M6 6l12 12M18 6L6 18',
  clip: 'M19 11l-7 7a4.5 4.5 0 0 1-7-6l8-8a3 3 0 0 1 5 4l-8 8a1.5 1.5 0 0 1-2-2l7-7',
  download: 'M12 4v11M7 11l5 5 5-5M5 20h14',
};

export type IconName = keyof typeof PATHS;

/** Decoration: the text beside it carries the meaning. */
export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
