type Empty = Record<never, never>;

/** What installing and running a bundle have to say. */
export interface BundleNotices {
  // Installing.
  bundle_lacks: { name: string };
  bundle_unreadable: { reason: string };
  bad_manifest: { reason: string };
  server_konnector: { name: string };
  wrong_checksum: Empty;
  not_a_registry: { site: string };
  insecure_address: Empty;
  newer_bundles: { version: number };
  user_scripts_off: Empty;
  bundles_unsupported: Empty;

  // Running.
  waiting_for_bundle: Empty;
  wants_host: { name: string; host: string };
  host_allowed: { host: string };
  bundle_did_not_start: Empty;
  bundle_failed: { message: string };
  bundle_over_limit: { what: string };
  login_failed: { site: string };
  action_needed: { site: string };
  vendor_down: { site: string };
  partial_sync: Empty;
  needs_cozy_server: Empty;
}
