import type { Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'bookmarks',
  name: 'Browser bookmarks',
  version: 1,
  hosts: [],
  permission: 'bookmarks',
  serviceTypes: ['link/bookmarks'],
  checkedOn: 'software',
};
