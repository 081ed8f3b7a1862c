type Empty = Record<never, never>;

/** What the general connector, recipes and accounts have to say. */
export interface SiteNotices {
  no_bills: { site: string };
  looking_again: { site: string };
  falling_back: { name: string };
  recipe_missing: { site: string };
  recipe_outdated: { site: string };
  account_unclear: { site: string };
  bad_recipe: Empty;
  recipe_not_json: Empty;
  recipe_bad_line: { line: number };
  recipe_too_large: { kilobytes: number };
  recipe_field_missing: { field: string };
  recipe_field_wrong: { field: string };
  recipe_bad_site: Empty;
  recipe_no_lists: Empty;
  button_not_allowed: Empty;
  newer_recipe: { version: number };
  no_download: Empty;
  unsafe_link: Empty;
  no_issue_date: Empty;
  several_bills: Empty;
  page_too_large: { elements: number; characters: number; depth: number };
  view_unchanged: Empty;
  control_unused: Empty;
  document_unread: Empty;
  no_list_found: Empty;
  rest_not_found: Empty;
  months_missing: { from: string; to: string };
  range_refused: Empty;
  list_elsewhere: { host: string };
  too_many_pages: { count: number };
  looking_in: { name: string };
  same_purchases: { list: string; count: number };
  not_invoiced: { count: number };
  still_loading: Empty;
  scroll_limit: { steps: number };
  starts_from_page: { site: string };
  access_refused: Empty;
  bad_range: Empty;
  still_syncing: { site: string };
}
