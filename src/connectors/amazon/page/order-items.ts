import { clip, MAX_LINE, type Page, sumAmounts } from '../../../kit/index.ts';
import { moneyIn, tryRead, visibleText } from './element-text.ts';

export type OrderItem = {
  name: string;
  quantity: number;
  unitPrice?: number;
  /** For the whole quantity. */
  amount?: number;
  asin?: string;
};

export const PRODUCT_LINK = 'a[href*="/dp/"], a[href*="/gp/product/"]';
const TITLE = '[data-component="itemTitle"], .yohtmlc-product-title, .yo-enhanced-title a';
const ITEM_BOX = '.a-box, .item-box, #itemDetail';
const QUANTITY =
  '.item-view-qty, .od-item-view-qty, .product-image__qty, [data-component="quantity"]';
const PRICES = ['[data-component="unitPrice"]', '.a-color-price', '.a-price'];

/** The items of an order's card or of its detail page. */
export function itemsIn(page: Page, order: Element): OrderItem[] {
  const titles = titlesIn(page, order);
  return titles.map((title) => {
    const box = boxOf(title, titles, order);
    const quantity = Number(/\d+/.exec(visibleText(box.querySelector(QUANTITY)))?.[0] ?? 1);
    const unitPrice = priceIn(page, box);
    return {
      name: clip(visibleText(title), MAX_LINE),
      quantity,
      unitPrice,
      amount: unitPrice === undefined ? undefined : sumAmounts([unitPrice * quantity]),
      asin: /\/(?:dp|product)\/(\w{10})\b/.exec(page.link(PRODUCT_LINK, box) ?? '')?.[1],
    };
  });
}

function priceIn(page: Page, box: Element): number | undefined {
  const amountOf = (element: Element | null): number | undefined =>
    tryRead(() => moneyIn(page, element)?.amount);
  // A gift card has no price, but an amount for each recipient.
  const gifts = page
    .all('.gift-card-instance > :first-child', box)
    .flatMap((cell) => amountOf(cell) ?? []);
  if (gifts.length > 0) return sumAmounts(gifts);
  return PRICES.flatMap((selector) => amountOf(box.querySelector(selector)) ?? [])[0];
}

/** One order can mix layouts. */
function titlesIn(page: Page, order: Element): Element[] {
  const titles = page.all(`${TITLE}, .yohtmlc-item`, order).flatMap((element) => {
    if (element.querySelector(TITLE)) return [];
    if (element.matches(TITLE)) return [element];
    // An item that is no longer sold has no link.
    return element.querySelector('.a-row') ?? element.querySelector('a') ?? element;
  });
  // Outside a shipment, a product link is an advertisement.
  const found =
    titles.length > 0
      ? titles
      : page.all(PRODUCT_LINK, order).filter((link) => link.closest(ITEM_BOX));
  return found.filter((title) => visibleText(title) !== '');
}

/** The quantity stands on the picture, beside the title's column. */
function boxOf(title: Element, titles: Element[], order: Element): Element {
  const isOwn = (element: Element): boolean =>
    element !== order && titles.every((other) => other === title || !element.contains(other));
  let box = title;
  while (!box.matches(ITEM_BOX) && box.parentElement && isOwn(box.parentElement)) {
    box = box.parentElement;
  }
  return box;
}
