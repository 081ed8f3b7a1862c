// The page methods that the kit and the pilot call.

export { isBusiness, readBusinessOrders, readBusinessYears } from './business-orders.ts';
export { downloadFileInWorker } from './download-invoice.ts';
export { readOrder } from './order-details.ts';
export { readOrders, readOrdersIfGrown, readYears } from './order-list.ts';
export { advancePaymentFeed, readPaymentFeed } from './payment-feed.ts';
export { readPayments } from './payment-list.ts';
export { readPrimeOrders } from './prime-orders.ts';
export { checkAuthenticated, isChallenge, readAccountName } from './session.ts';
