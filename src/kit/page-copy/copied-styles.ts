// The styles that a copy needs, read by the browser's own parser and written out again.

/** Any of these may name something to load, and an escape could spell one of them. */
const LOADS = /url\(|image(?:-set)?\(|src\(|expression\(|\\|</i;
/** What would pin a part to the window, or cut off a long receipt in print. */
const UNPRINTABLE = /^position: (?:fixed|sticky)|^(?:animation|transition)/;
const PSEUDO_ELEMENT = /::?(?:before|after|first-line|first-letter|marker)\b/g;
const MAX_RULES = 30_000;

/** The declarations that load nothing. */
export function safeDeclarations(style: CSSStyleDeclaration): string {
  // The semicolon of a `data:` address would otherwise end a declaration.
  return style.cssText
    .replace(/url\("(?:[^"\\]|\\.)*"\)/g, 'url(')
    .split(/;\s*/)
    .filter((declaration) => /^[\w-]+: [^{}]*$/.test(declaration))
    .filter((declaration) => !LOADS.test(declaration) && !UNPRINTABLE.test(declaration))
    .join(';');
}

export interface CopiedStyles {
  css: string;
  /** The elements that no screen and no printer would show. */
  hidden: Element[];
  /** The classes and ids that the rules name. Any other may be a token, and is of no use. */
  names: Set<string>;
}

/** The rules of some style sheets that apply to anything in `body`. */
export function copiedStyles(sheets: string[], body: Element): CopiedStyles {
  const document = body.ownerDocument;
  const present = new Set(
    [body, ...body.querySelectorAll('[class], [id]')].flatMap(({ classList, id }) => [
      ...classList,
      id,
    ]),
  );
  const [hidden, shown, names] = [new Set<Element>(), new Set<Element>(), new Set<string>()];
  let count = 0;

  function matching(selector: string): Element[] {
    const first = /^[^\s,([]*?[.#]([\w-]+)[^,]*$/.exec(selector)?.[1];
    if (first && !selector.includes('\\') && !present.has(first)) return [];
    try {
      return [...document.querySelectorAll(selector.replace(PSEUDO_ELEMENT, ''))];
    } catch {
      return [];
    }
  }

  function write(rule: CSSRule, isConditional: boolean): string {
    if (++count > MAX_RULES) return '';
    if (rule instanceof CSSMediaRule || rule instanceof CSSLayerBlockRule) {
      const isMedia = rule instanceof CSSMediaRule;
      const inner = [...rule.cssRules]
        .map((each) => write(each, isConditional || isMedia))
        .join('');
      if (!inner || (isMedia && LOADS.test(rule.conditionText))) return '';
      return `${isMedia ? `@media ${rule.conditionText}` : '@layer'}{${inner}}`;
    }
    if (!(rule instanceof CSSStyleRule) || rule.selectorText.includes('<')) return '';
    const { selectorText, style } = rule;
    const elements = matching(selectorText);
    const declarations = elements.length > 0 ? safeDeclarations(style) : '';
    if (!declarations) return '';
    if (style.display && selectorText.search(PSEUDO_ELEMENT) < 0) {
      for (const element of elements) {
        if (style.display !== 'none' && (isConditional || hidden.has(element))) shown.add(element);
        else if (style.display === 'none' && !isConditional) hidden.add(element);
      }
    }
    for (const [, name = ''] of selectorText.matchAll(/[.#]((?:[\w-]|\\.)+)/g))
      names.add(name.replaceAll('\\', ''));
    return `${selectorText}{${declarations}}\n`;
  }

  const css = sheets.flatMap((text) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    return [...sheet.cssRules].map((rule) => write(rule, false));
  });
  return { css: css.join(''), hidden: [...hidden].filter((each) => !shown.has(each)), names };
}
