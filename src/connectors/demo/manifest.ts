import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'demo',
  name: 'Demo shop',
  version: 1,
  hosts: [DETECTED_SITE],
  serviceTypes: ['bill/demo', 'file/demo', 'identity/demo'],
  checkedOn: 'software',
};
