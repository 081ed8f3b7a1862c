// The tests are short of processor time, and Chromium spends a third of it on what they never use.

/**
 * The address bar's pop-ups are web pages, which take a third of a browser's start. The second
 * part is work done ahead or on the side. Chromium reads one such list, so the third repeats what
 * Playwright turns off.
 */
const FEATURES_OFF = `
  PreloadTopChromeWebUI WebUIOmniboxPopup WebUIOmniboxAimPopup WebUIOmniboxFullPopup

  SpareRendererForSitePerProcess PasswordLeakDetection AutofillServerCommunication
  SegmentationPlatform HistoryEmbeddings PageContentAnnotations

  AvoidUnnecessaryBeforeUnloadCheckSync DestroyProfileOnBrowserClose HttpsUpgrades
  HttpsFirstBalancedModeAutoEnable LensOverlay MediaRouter PaintHolding
  SuppressFullscreenFromUnfocusedView ThirdPartyStoragePartitioning AvoidCorsURLLoaderRestartOnRedirect
  OptimizationHints NetworkTimeServiceQuerying AimEnabled PreconnectToSearch`
  .trim()
  .split(/\s+/);

/** The screen is as large as the page in a window with a toolbar. */
const NO_TOOLBAR = ['--kiosk', '--screen-info={1280x813}'];
const SHARED_PROCESSES = [
  '--process-per-site',
  '--disable-site-isolation-trials',
  '--renderer-process-limit=1',
];

/**
 * With `toolbar`, the window has its tab strip and toolbar. With `isolation`, each site has its own
 * process and each document its own frame, as in a person's browser.
 */
export function chromiumFlags({ toolbar = false, isolation = false } = {}) {
  return [
    `--disable-features=${isolation ? FEATURES_OFF : [...FEATURES_OFF, 'RenderDocument']}`,
    '--force-prefers-reduced-motion',
    '--animation-duration-scale=0',
    '--window-size=1280,900',
    ...(toolbar ? [] : NO_TOOLBAR),
    ...(isolation ? [] : SHARED_PROCESSES),
  ];
}
