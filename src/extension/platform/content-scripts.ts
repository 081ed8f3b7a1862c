/** Where the build puts the scripts that the service worker injects. */
export const CONTENT_SCRIPTS = {
  detect: 'content-scripts/detect.js',
  survey: 'content-scripts/survey.js',
  worker: 'content-scripts/worker.js',
  bundleWorker: 'content-scripts/bundle-worker.js',
  pageStart: 'content-scripts/page-start/main.js',
  jsonReplies: 'content-scripts/page-start/json-replies.js',
  interceptor: 'content-scripts/interceptor.js',
};
