import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'shaarli',
  name: 'Shaarli',
  version: 1,
  hosts: [DETECTED_SITE],
  serviceTypes: ['link/shaarli'],
  checkedOn: 'software',
};
