import { DETECTED_SITE, type Manifest } from '../../kit/index.ts';

export const manifest: Manifest = {
  slug: 'stripe',
  name: 'Stripe',
  version: 1,
  hosts: [
    DETECTED_SITE,
    'pay.stripe.com',
    'invoicedata.stripe.com',
    // Both of those send a download on to here.
    'stripe-upload-api.s3.us-west-1.amazonaws.com',
  ],
  serviceTypes: ['bill/stripe', 'file/stripe'],
  checkedOn: 'mock',
  startsFromPage: true,
};
